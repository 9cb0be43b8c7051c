/* Reads "key = value" settings from a file. */
#ifndef CONF_H
#define CONF_H

struct setting {
	char *key, *value;
	struct setting *next;
};

struct conf {
	struct setting *first;
};

int conf_load(struct conf *conf, const char *path);
struct setting *conf_find(const struct conf *conf, const char *key);
void conf_clear(struct conf *conf);

/* Returns the whole of a file as a new string, or NULL. */
char *read_all(const char *path);

#endif
