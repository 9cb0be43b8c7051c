#include <glib-object.h>

void right_strings(void)
{
	char *joined = g_strconcat(" a", ",b", NULL), **parts = g_strsplit(g_strstrip(joined), ",", -1);
	g_print("%s\n", parts[0]);
	g_strfreev(parts);
	g_free(joined);
}

void right_own_vector(void)
{
	char **names = g_new0(char *, 2);
	names[0] = g_strdup("a");
	g_strfreev(names);
}

void wrong_converted_string(void)
{
	char *upper = g_ascii_strup("a", -1);
	g_print("%s\n", upper);
} // want leak "g_ascii_strup"

void right_text_taken_from_a_builder(void)
{
	GString *builder = g_string_new("a");
	g_string_append_c(builder, 'b');
	char *text = builder->str;
	g_string_free(builder, FALSE);
	g_free(text);
}

void wrong_text_left_by_a_builder(void)
{
	GString *builder = g_string_new("a");
	g_string_append(builder, "b");
	char *text = g_string_free(builder, FALSE);
	g_print("%s\n", text);
} // want leak

void wrong_text_of_a_released_builder(void)
{
	GString *builder = g_string_new("a");
	char *text = builder->str;
	g_string_free(builder, TRUE);
	g_print("%c\n", text[0]); // want use-after-free
}

void right_containers(void)
{
	GHashTable *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	GSList *list = g_slist_append(NULL, g_strdup("a"));
	g_hash_table_insert(table, g_strdup("key"), NULL);
	g_hash_table_destroy(table);
	g_slist_free_full(list, g_free);
}

void wrong_list(void)
{
	GSList *list = g_slist_prepend(NULL, "a");
	g_print("%u\n", g_slist_length(list));
} // want leak "g_slist_prepend"

static GSList *registered;

static void register_once(void *item)
{
	if (g_slist_find(registered, item) == NULL)
		registered = g_slist_append(registered, item);
}

void right_registered(void) { register_once(g_malloc(1)); }

void right_references(void)
{
	GObject *object = g_object_new(G_TYPE_OBJECT, NULL);
	g_object_ref(object);
	g_object_unref(object);
	g_object_unref(object);
}

void wrong_references(void)
{
	GObject *object = g_object_new(G_TYPE_OBJECT, NULL);
	g_object_ref(object);
	g_object_unref(object);
} // want leak "g_object_new"


void release_by_kind(int kind)
{
	char *name = g_strdup("a");
	if (kind == 0)
		g_free(name);
	else
		g_warn_if_reached();
}
