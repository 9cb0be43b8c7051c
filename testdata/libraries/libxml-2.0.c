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
