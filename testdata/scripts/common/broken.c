/* Cannot be analysed. */
#include "not_here.h"
int broken(void) { return NOT_HERE; }
