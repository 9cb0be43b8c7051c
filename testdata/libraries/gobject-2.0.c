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

void right_error_by_result(void)
{
	GError *error = NULL;
	char *text;
	if (!g_file_get_contents("", &text, NULL, &error)) {
		g_print("%s\n", error->message);
		g_error_free(error);
	}
	g_free(text);
}

void right_error_by_itself(void)
{
	GError *error = NULL;
	char *target = g_file_read_link("", &error);
	if (error != NULL) {
		g_clear_error(&error);
		g_clear_error(&error);
		return;
	}
	g_print("%c\n", target[0]);
	g_free(target);
}

static gboolean parse(const char *text, guint64 *n, GError **error)
{
	GError *inner = NULL;
	if (*text == 0) {
		g_set_error(error, G_FILE_ERROR, 0, "%s", "empty");
		return FALSE;
	}
	if (g_ascii_string_to_unsigned(text, 10, 0, 9, n, &inner))
		return TRUE;
	g_propagate_error(error, inner);
	return FALSE;
}

void right_error_passed_on(void)
{
	g_autoptr(GError) error = NULL;
	guint64 n;
	parse("", &n, NULL);
	if (!parse("x", &n, &error))
		g_print("%s\n", error->message);
}

void right_error_asserted(void)
{
	GError *error = NULL;
	guint64 n;
	g_ascii_string_to_unsigned("1", 10, 0, 9, &n, &error);
	g_assert_no_error(error);
}

void right_first_error_stays(void)
{
	GError *error = NULL;
	g_set_error_literal(&error, G_FILE_ERROR, 0, "first");
	g_set_error_literal(&error, G_FILE_ERROR, 0, "second");
	g_clear_pointer(&error, g_error_free);
}

void right_error_of_a_value(void)
{
	g_autoptr(GKeyFile) file = g_key_file_new();
	GError *error = NULL;
	if (g_key_file_get_integer(file, "a", "b", &error) == 0 && error != NULL)
		g_error_free(error);
	error = NULL;
	g_free(g_key_file_to_data(file, NULL, &error));
}

void right_error_of_a_channel(void)
{
	GError *error = NULL;
	GIOChannel *channel = g_io_channel_new_file("/dev/null", "w", NULL);
	if (channel == NULL)
		return;
	if (g_io_channel_flush(channel, &error) != G_IO_STATUS_NORMAL) {
		g_print("%s\n", error->message);
		g_error_free(error);
	}
	g_io_channel_unref(channel);
}

void right_options(void)
{
	char *name = NULL, **args = g_strsplit("program --name=a", " ", -1);
	GOptionEntry entries[] = {{"name", 0, 0, G_OPTION_ARG_STRING, &name}, {NULL}};
	GOptionContext *context = g_option_context_new(NULL);
	GError *error = NULL;
	g_option_context_add_main_entries(context, entries, NULL);
	if (g_option_context_parse_strv(context, &args, &error))
		g_print("%c\n", name[0]);
	g_clear_error(&error);
	g_option_context_free(context);
	g_strfreev(args);
	g_free(name);
}

void wrong_error_printed(void)
{
	GError *error = NULL;
	GDir *dir = g_dir_open("", 0, &error);
	if (dir == NULL) {
		g_prefix_error(&error, "listing: ");
		g_print("%s\n", error->message);
		return; // want leak "g_dir_open"
	}
	g_dir_close(dir);
}

void wrong_error_ignored(void)
{
	GError *error = NULL;
	g_shell_parse_argv("'", NULL, NULL, &error);
} // want leak "g_shell_parse_argv"

void wrong_error_of_a_callee(void)
{
	GError *error = NULL;
	guint64 n;
	if (!parse("", &n, &error))
		g_print("%s\n", error->message);
} // want leak

void wrong_error_cleared(void)
{
	GError *error = NULL;
	g_set_error_literal(&error, G_FILE_ERROR, 0, "failed");
	GError *first = error;
	g_clear_error(&error);
	g_print("%d\n", first->code); // want use-after-free
}
