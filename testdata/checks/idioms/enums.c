/* A switch that lists every constant of an enum covers all cases. */
enum side { LEFT, RIGHT };

int covered(enum side s, int *left, int *right)
{
	int *p;
	switch (s) {
	case LEFT: p = left; break;
	case RIGHT: p = right; break;
	}
	return *p;
}

int one_missing(enum side s, int *left)
{
	int *p;
	switch (s) {
	case LEFT: p = left; break;
	}
	return *p; // want uninit-pointer "when s != LEFT"
}
