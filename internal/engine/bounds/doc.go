// Package bounds finds the accesses of one run that the program itself forces outside their objects.
//
// An access ends at offset plus width, and its excess is how far that lies past the size. Each
// is written as a sum of unknowns, so what they have in common cancels:
//
//	p = malloc(strlen(s));
//	strcpy(p, s);            // (strlen(s) + 1) - strlen(s) = 1
//
// An unknown that remains needs evidence of how large it gets. A counted loop gives that for its
// counters, whose distances are all multiples of one number of rounds. A test gives it if it is off by one:
//
//	if (i > 16)
//		return;
//	table[i] = 0;            // (i + 1) - 16 is 1 where i is 16
//
// Without evidence there is no overrun. Sums ignore wraparound, so they only propose:
// an overrun's guard is in exact terms, and is confirmed like that of any other finding.
package bounds
