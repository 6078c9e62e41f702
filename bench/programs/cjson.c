// Builds a document with cJSON, and then prints, minifies, parses and compares it many times.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cJSON.h"

enum { items = 2000, rounds = 60 };

int main(void) {
  cJSON *document = cJSON_CreateArray();
  for (int i = 0; i < items; i++) {
    char name[100];
    snprintf(name, sizeof name, "item %d, with \"quotes\",\ta tab and enough words to be worth scanning", i);
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "name", name);
    cJSON_AddBoolToObject(item, "is odd", i % 2);
    cJSON_AddStringToObject(cJSON_AddObjectToObject(item, "details"), "the rest", name + i % 40);
    cJSON_AddItemToArray(document, item);
  }
  size_t bytes = 0;
  for (int i = 0; i < rounds; i++) {
    char *text = cJSON_Print(document);
    cJSON_Minify(text);
    bytes += strlen(text);
    cJSON *again = cJSON_Parse(text);
    if (!cJSON_Compare(document, again, 0))
      return 1;
    cJSON_Delete(again);
    free(text);
  }
  printf("%zu\n", bytes);
}
