#define _GNU_SOURCE
#include <dirent.h>
#include <glob.h>
#include <iconv.h>
#include <ifaddrs.h>
#include <libgen.h>
#include <locale.h>
#include <pthread.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wordexp.h>

void right_real_path(void)
{
	char buffer[4096], *own = realpath("/", NULL);
	if (realpath("/", buffer) != NULL)
		puts(buffer);
	free(own);
}

void wrong_working_directory(void)
{
	char *here = getcwd(NULL, 0);
	if (here != NULL)
		puts(here);
} // want leak "getcwd"

void right_pattern(void)
{
	regex_t pattern;
	if (regcomp(&pattern, "a+", REG_EXTENDED) != 0)
		return;
	regexec(&pattern, "aa", 0, NULL, 0);
	regfree(&pattern);
}

void wrong_pattern(void)
{
	regex_t pattern;
	if (regcomp(&pattern, "a+", REG_EXTENDED) == 0)
		regexec(&pattern, "aa", 0, NULL, 0);
} // want leak "regcomp"

void right_appended_glob(void)
{
	glob_t found;
	if (glob("/*", 0, NULL, &found) != 0)
		return;
	glob("/.*", GLOB_APPEND, NULL, &found);
	globfree(&found);
}

void wrong_words(void)
{
	wordexp_t words;
	if (wordexp("a b", &words, WRDE_NOCMD) == 0)
		puts(words.we_wordv[0]);
} // want leak "wordexp"

void right_interfaces(void)
{
	struct ifaddrs *all;
	if (getifaddrs(&all) == -1)
		return;
	freeifaddrs(all);
}

void right_converter(void)
{
	iconv_t converter = iconv_open("UTF-8", "ASCII");
	if (converter != (iconv_t)-1)
		iconv_close(converter);
}

void wrong_locale(void)
{
	locale_t locale = newlocale(LC_ALL_MASK, "C.UTF-8", NULL);
	if (locale != NULL)
		puts("made");
} // want leak "newlocale"

void wrong_entries(void)
{
	struct dirent **entries;
	int n = scandir("/", &entries, NULL, alphasort);
	while (n > 0)
		free(entries[--n]);
} // want leak "scandir"

void wrong_token(void)
{
	char *line = strdup("a b");
	if (line == NULL)
		return;
	char *word = strtok(line, " ");
	free(line);
	if (word != NULL)
		puts(word); // want use-after-free
}

void wrong_environment(void)
{
	setenv("NAME", "value", 1);
	free(getenv("NAME")); // want invalid-free
}

struct counter { pthread_mutex_t lock; int count; };

void wrong_locked(void)
{
	struct counter *c = malloc(sizeof *c);
	if (c == NULL)
		return;
	pthread_mutex_init(&c->lock, NULL);
	pthread_mutex_lock(&c->lock);
	pthread_mutex_unlock(&c->lock);
} // want leak

static void *consume(void *block)
{
	*(int *)block = 1;
	free(block);
	return NULL;
}

void right_thread(void)
{
	pthread_t thread;
	int *block = malloc(sizeof *block);
	if (block == NULL)
		return;
	if (pthread_create(&thread, NULL, consume, block) != 0)
		free(block);
	else
		pthread_join(thread, NULL);
}

void wrong_thread(void)
{
	pthread_t thread;
	if (pthread_create(&thread, NULL, consume, NULL) == 0) // want null-deref "consume"
		pthread_join(thread, NULL);
}

void right_scanned_words(void)
{
	char *key, *value;
	int width, length, n = sscanf("1 % a]=b", "%d %% %n%m[^=]%*c%ms", &width, &length, &key, &value);
	if (n >= 2)
		free(key);
	if (n == 3)
		free(value);
}

void right_scanned_last(void)
{
	char *word;
	int n;
	if (sscanf("1 a", "%d %ms", &n, &word) != 2)
		return;
	free(word);
}

void right_scanned_unchecked(void)
{
	char *word = NULL, set[8];
	sscanf("m a", "%7[]%ms] %ms", set, &word);
	puts(word);
	free(word);
}

void wrong_scanned_first(void)
{
	char *word;
	int n;
	if (sscanf("a b", "%ms %d", &word, &n) != 2)
		return; // want leak "sscanf"
	free(word);
}

void wrong_scanned_by_position(void)
{
	char *letters, *rest;
	if (sscanf("abc", "%2$2mc%1$m[a-z]", &rest, &letters) > 0)
		free(letters);
} // want leak "'rest'"
