/* Cannot be analysed. */
#error not here
int broken(void) { return NOT_HERE; }
