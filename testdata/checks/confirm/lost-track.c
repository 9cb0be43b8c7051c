#include <stdlib.h>

/* More stores than a summary keeps: the block is lost track of, whether it is stored or not. */
struct wide { char *m0, *m1, *m2, *m3, *m4, *m5, *m6, *m7, *m8, *m9, *m10, *m11, *m12, *m13, *m14, *m15, *m16, *m17, *m18, *m19, *m20, *m21, *m22, *m23, *m24, *m25, *m26, *m27, *m28, *m29, *m30, *m31, *m32, *m33, *m34, *m35, *m36, *m37, *m38, *m39, *m40, *m41, *m42, *m43, *m44, *m45, *m46, *m47, *m48, *m49, *m50, *m51, *m52, *m53, *m54, *m55, *m56, *m57, *m58, *m59, *m60, *m61, *m62, *m63, *m64, *m65, *m66, *m67, *m68, *m69; };

static void spread(struct wide **w, char *name, int keep)
{
	struct wide *to = *w;
	to->m0 = 0; to->m1 = 0; to->m2 = 0; to->m3 = 0; to->m4 = 0; to->m5 = 0; to->m6 = 0; to->m7 = 0;
	to->m8 = 0; to->m9 = 0; to->m10 = 0; to->m11 = 0; to->m12 = 0; to->m13 = 0; to->m14 = 0; to->m15 = 0;
	to->m16 = 0; to->m17 = 0; to->m18 = 0; to->m19 = 0; to->m20 = 0; to->m21 = 0; to->m22 = 0; to->m23 = 0;
	to->m24 = 0; to->m25 = 0; to->m26 = 0; to->m27 = 0; to->m28 = 0; to->m29 = 0; to->m30 = 0; to->m31 = 0;
	to->m32 = 0; to->m33 = 0; to->m34 = 0; to->m35 = 0; to->m36 = 0; to->m37 = 0; to->m38 = 0; to->m39 = 0;
	to->m40 = 0; to->m41 = 0; to->m42 = 0; to->m43 = 0; to->m44 = 0; to->m45 = 0; to->m46 = 0; to->m47 = 0;
	to->m48 = 0; to->m49 = 0; to->m50 = 0; to->m51 = 0; to->m52 = 0; to->m53 = 0; to->m54 = 0; to->m55 = 0;
	to->m56 = 0; to->m57 = 0; to->m58 = 0; to->m59 = 0; to->m60 = 0; to->m61 = 0; to->m62 = 0; to->m63 = 0;
	to->m64 = 0; to->m65 = 0; to->m66 = 0; to->m67 = 0; to->m68 = 0;
	to->m69 = keep ? name : 0;
}

int forgets(struct wide **w, int fail)
{
	char *name = malloc(8);
	spread(w, name, 0);
	if (fail)
		return -1; // want leak
	free(name);
	return 0;
}

int hands_over(struct wide **w, int fail)
{
	char *name = malloc(8);
	spread(w, name, fail);
	if (fail)
		return -1;
	free(name);
	return 0;
}
