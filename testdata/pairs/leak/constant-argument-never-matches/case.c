/* A lookup is called with an empty key only to load its table; an empty key finds nothing, so nothing is returned. */
#include <stdlib.h>
#include <string.h>

static char names[3][8], codes[3][8];
static int loaded;

static void load(void)
{
	strcpy(names[0], "red");
	strcpy(codes[0], "#f00");
	strcpy(names[1], "blue");
	strcpy(codes[1], "#00f");
	loaded = 2;
}

char *colour_code(const char *name)
{
	char key[8];

	if (!loaded)
		load();
	strncpy(key, name + strspn(name, " "), sizeof key - 1);
	key[sizeof key - 1] = '\0';
	if (key[0] == '\0')
		return NULL;
	for (int i = 0; i < loaded; i++)
		if (strcmp(names[i], key) == 0)
			return strdup(codes[i]);
	return NULL;
}

int colour_preload(void)
{
#ifdef BUG
	colour_code("red"); // bug
#else
	colour_code("");
#endif
	return loaded;
}
