/* A new struct is released without its destructor, after the analysis has lost track of a member's block. */
#include <stdlib.h>
#include <string.h>

struct job { char *command; int id; };
extern void (*on_command)(char *);
int enqueue(void);

static char *command_new(const char *text)
{
	char *command = strdup(text);

	if (command != NULL)
		on_command(command);
	return command;
}

struct job *job_new(const char *text)
{
	struct job *j = calloc(1, sizeof *j);

	if (j == NULL)
		return NULL;
	if ((j->command = command_new(text)) == NULL) {
		free(j);
		return NULL;
	}
	if ((j->id = enqueue()) < 0) {
		free(j); // want leak "'j->command' owns a block"
		return NULL;
	}
	return j;
}

void job_free(struct job *j)
{
	free(j->command);
	free(j);
}
