/* GLib releases the node of a list itself, when it is told what that holds. */
#include <glib.h>

struct entry { char *nick; };

GSList *entries_copy(GSList *list) { return g_slist_copy(list); }

void entries_add(GSList **list, const char *nick)
{
	struct entry *e = g_new(struct entry, 1);

	e->nick = g_strdup(nick);
	*list = g_slist_append(*list, NULL);
	(*list)->data = e;
}

void entries_trim(GSList **list)
{
	struct entry *e = g_slist_last(*list)->data;

	*list = g_slist_remove(*list, e);
	g_free(e->nick);
	g_free(e);
}
