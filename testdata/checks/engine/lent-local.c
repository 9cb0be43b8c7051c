struct reader { int line; char *scratch; };
char *last_scratch;

static void lend(struct reader *r, char *room) { r->scratch = room; }

void through_a_callee(struct reader *r) { char room[8]; lend(r, room); } // weak stack-escape "lent-local"
void by_index(struct reader *r) { char room[8]; r[1].scratch = room; } // weak stack-escape "lent-local"
void by_star(struct reader *r) { char room[8]; (*r).scratch = room; } // weak stack-escape "lent-local"
void taken_back(struct reader *r) { char room[8]; lend(r, room); r->scratch = 0; }
void out_parameter(char **out) { char room[8]; *out = room; } // want stack-escape
void global(void) { char room[8]; last_scratch = room; } // want stack-escape
