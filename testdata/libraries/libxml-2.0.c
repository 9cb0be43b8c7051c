#include <libxml/parser.h>

static const char text[] = "<a b='c'/>";

void right_attribute(void)
{
	xmlDoc *doc = xmlReadMemory(text, sizeof text - 1, NULL, NULL, 0);
	if (doc == NULL)
		return;
	xmlChar *value = xmlGetProp(xmlDocGetRootElement(doc), BAD_CAST "b");
	xmlFreeDoc(doc);
	xmlFree(value);
}

void wrong_attribute(void)
{
	xmlDoc *doc = xmlReadMemory(text, sizeof text - 1, NULL, NULL, 0);
	if (doc == NULL)
		return;
	xmlChar *value = xmlGetProp(xmlDocGetRootElement(doc), BAD_CAST "b");
	printf("%d\n", xmlStrlen(value));
	xmlFreeDoc(doc);
} // want leak "xmlGetProp"

void wrong_document(void)
{
	xmlDoc *doc = xmlReadMemory(text, sizeof text - 1, NULL, NULL, 0);
	if (doc != NULL && xmlDocGetRootElement(doc) == NULL)
		xmlFreeDoc(doc);
} // want leak "xmlReadMemory"

void right_memory(void)
{
	char *small = xmlMalloc(1), *large = xmlRealloc(small, 2);
	xmlFree(large != NULL ? large : small);
}

void right_content_taken_from_a_buffer(void)
{
	xmlBuffer *buffer = xmlBufferCreate();
	if (buffer == NULL)
		return;
	xmlChar *content = buffer->content;
	xmlFree(buffer);
	xmlFree(content);
}

void wrong_memory(void)
{
	char *block = xmlMallocAtomic(text[0] ? 2 : 1);
	if (block != NULL)
		*block = 0;
} // want leak "xmlMallocAtomic"

void wrong_grown(void)
{
	char *small = xmlMalloc(1), *large = xmlRealloc(small, 2);
	if (large == NULL)
		xmlFree(small);
} // want leak "xmlRealloc"

static void discard(char *string) { xmlFree(string); }

void wrong_copy(void)
{
	char *copy = xmlMemStrdup(text);
	discard(copy);
	(*xmlFree)(copy); // want double-free
}
