#include <json-c/json.h>

void right_members(void)
{
	json_object *object = json_object_new_object(), *number = json_object_new_int(1);
	if (object == NULL || json_object_object_add(object, "a", number) != 0)
		json_object_put(number);
	if (object != NULL)
		json_object_object_add(object, "b", json_object_new_string("c"));
	json_object_put(object);
}

void wrong_parsed(void)
{
	json_object *parsed = json_tokener_parse("[1]");
	json_object_get_string(parsed);
} // want leak "json_tokener_parse"

void wrong_reference(void)
{
	json_object *number = json_object_get(json_object_new_int(1));
	json_object_put(number);
} // want leak "json_object_new_int"
