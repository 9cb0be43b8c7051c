/* A member that owns a block and that nothing releases leaks with its struct, though no path shows both. */
#include <stdlib.h>
#include <string.h>

struct user { char *name, *home, *shell; const char *group; struct user *boss; };

void user_rename(struct user *u, const char *name)
{
	free(u->name);
	u->name = strdup(name);
}

void user_set_home(struct user *u, const char *home) { free(u->home), u->home = strdup(home); }
void user_set_shell(struct user *u, const char *shell) { u->shell = strdup(shell); } // want leak "lost as it is overwritten"
void user_join(struct user *u, const char *group, struct user *boss) { u->group = group, u->boss = boss; }

/* That a user may have logged out before does not excuse the destructor. */
void user_log_out(struct user *u)
{
	free(u->shell);
	u->shell = NULL;
}

void user_free(struct user *u)
{
	free(u->home);
	free(u); // want leak "'u->name' owns a block" want leak "'u->shell' owns a block"
}
