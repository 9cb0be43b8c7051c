#include <stdio.h>

#include "conf.h"

int main(int argc, char **argv)
{
	struct conf conf = { NULL };
	if (argc != 2 || conf_load(&conf, argv[1]) != 0) {
		fputs("usage: greet SETTINGS\n", stderr);
		conf_clear(&conf);
		return 2;
	}
	struct setting *name = conf_find(&conf, "name");
	struct setting *greeting = conf_find(&conf, "greeting");
	printf("%s, %s\n", greeting != NULL ? greeting->value : "Hello", name->value);
	conf_clear(&conf);
	return 0;
}
