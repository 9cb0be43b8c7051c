/* What a call gives through an argument depends on its result, and a release under a condition says the same. */
#include <stdlib.h>
#include <string.h>

extern int (*inspect)(char *);
int probe(int);

/* The hook makes the analysis lose track of these blocks. */
static int name_of(int id, char **name)
{
	char *text = malloc(8);

	if (text == NULL)
		return -1;
	if (inspect(text) < 0) {
		free(text);
		return -1;
	}
	*name = text;
	return 0;
}

static int try_open(int id, char **cause)
{
	char *text;

	if (probe(id) == 0)
		return 0;
	if ((text = strdup("no such thing")) != NULL)
		inspect(text);
	*cause = text;
	return -1;
}

int greet(int id)
{
	char *name;

	if (name_of(id, &name) < 0)
		return -1;
	if (probe(id))
		return -2; // want leak "'name', allocated by name_of"
	free(name);
	return 0;
}

int open_quietly(int id)
{
	char *cause;

	if (try_open(id, &cause) < 0)
		return -1; // want leak "'cause', allocated by try_open"
	return 0;
}

int open_or_complain(int id)
{
	char *cause;

	if (try_open(id, &cause) < 0) {
		free(cause);
		return -1;
	}
	return 0;
}

/* The author has thought of the block on both arms. */
int keep_if_wanted(int id)
{
	char *name;

	if (name_of(id, &name) < 0)
		return -1;
	if (probe(id))
		free(name);
	return 0;
}

/* A constant argument says whether the callee releases. */
static void finish(char *text, int release)
{
	if (release)
		free(text);
}

int finish_both(int id)
{
	char *name, *alias;

	if (name_of(id, &name) < 0)
		return -1;
	finish(name, 1);
	if (name_of(id, &alias) < 0)
		return -1;
	finish(alias, 0);
	return 0; // want leak "'alias'"
}

/* An append gives back the head of the list, which is new only the first time. */
struct link { struct link *next; };

static struct link *append(struct link *head)
{
	struct link *last = head, *link = calloc(1, sizeof *link);

	if (link == NULL || head == NULL)
		return link;
	while (last->next != NULL)
		last = last->next;
	last->next = link;
	return head;
}

struct link *count_up(int n)
{
	struct link *list = NULL, *longer;

	while (n-- > 0 && (longer = append(list)) != NULL)
		list = longer;
	return list;
}

/* A count of 0 that comes back beside a block may mean that there is none. */
static void list_paths(char ***paths, int *count)
{
	for (*paths = NULL, *count = 0; probe(*count); ++*count) {
		char **more = realloc(*paths, (*count + 1) * sizeof *more);

		if (more == NULL)
			abort();
		*paths = more;
		inspect((char *)more);
	}
}

int count_paths(void)
{
	char **paths;
	int count;

	list_paths(&paths, &count);
	if (count == 0)
		return -1; // weak leak "long-loop"
	free(paths);
	return count;
}

/* This counter gets past its bound only in a round that is not unrolled. */
char *read_word(int id)
{
	char *word;
	int length = 0, size = 100;

	if (name_of(id, &word) < 0)
		return NULL;
	while (probe(length)) {
		if (length + 5 >= size) {
			if (size >= 1000)
				return NULL; // weak leak "long-loop"
			size *= 2;
		}
		length++;
	}
	return word;
}

/* An argument that one failure releases is not for the caller to release after another. */
struct parser { char *inputs[4]; int count; };

static int push(struct parser *p, char *input)
{
	if (p->count == 4)
		return -1;
	p->inputs[p->count++] = input;
	return 0;
}

char *parse(struct parser *p, char *input)
{
	if (p == NULL)
		return NULL; // want leak "'input' is released at the function's other exits"
	if (push(p, input) < 0) {
		free(input);
		return NULL;
	}
	if (probe(0))
		return NULL;
	return strdup("document");
}
