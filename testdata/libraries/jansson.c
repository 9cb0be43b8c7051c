#include <jansson.h>

void right_stolen_and_shared(void)
{
	json_t *object = json_object(), *shared = json_integer(1);
	json_object_set_new(object, "a", json_string("b"));
	json_object_set(object, "c", shared);
	json_decref(shared);
	json_decref(object);
}

void wrong_shared(void)
{
	json_t *array = json_array(), *shared = json_integer(1);
	json_array_append(array, shared);
	json_decref(array);
} // want leak "json_integer"

void wrong_dump(void)
{
	json_t *array = json_loads("[1]", 0, NULL);
	char *text = json_dumps(array, 0);
	json_decref(array);
	(void)text;
} // want leak "json_dumps"
