#include <stdio.h>
#include <stdlib.h>

#include "conf.h"

enum { MAX_FILE = 65536 };

char *read_all(const char *path)
{
	FILE *f = fopen(path, "r");
	if (f == NULL)
		return NULL;
	char *text = malloc(MAX_FILE + 1);
	if (text != NULL)
		text[fread(text, 1, MAX_FILE, f)] = '\0';
	fclose(f);
	return text;
}
