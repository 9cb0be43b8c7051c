#include <stdlib.h>
#include <string.h>

#include "conf.h"

static int conf_add(struct conf *conf, const char *key, const char *value)
{
	struct setting *s = calloc(1, sizeof *s);
	if (s == NULL)
		return -1;
	s->next = conf->first;
	conf->first = s;
	s->key = strdup(key);
	s->value = strdup(value);
	return s->key && s->value ? 0 : -1;
}

int conf_load(struct conf *conf, const char *path)
{
	char *text = read_all(path), *rest = text, *line;
	int status = 0;
	if (text == NULL)
		return -1;
	while (status == 0 && (line = strsep(&rest, "\n")) != NULL) {
		if (*line == '\0' || *line == '#')
			continue;
		char *equals = strchr(line, '=');
		if (equals == NULL)
			return -1;
		*equals = '\0';
		status = conf_add(conf, line, equals + 1);
	}
	free(text);
	return status;
}

struct setting *conf_find(const struct conf *conf, const char *key)
{
	for (struct setting *s = conf->first; s != NULL; s = s->next)
		if (strcmp(s->key, key) == 0)
			return s;
	return NULL;
}

void conf_clear(struct conf *conf)
{
	while (conf->first != NULL) {
		struct setting *s = conf->first;
		conf->first = s->next;
		free(s->key);
		free(s->value);
		free(s);
	}
}
