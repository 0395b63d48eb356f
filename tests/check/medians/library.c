/* The C library's sort. */
#include <stdlib.h>
static int compare(const void* p, const void* q) {
  const int a = *(const int*)p, b = *(const int*)q;
  return (a > b) - (a < b);
}
double median(int* values, size_t count) {
  qsort(values, count, sizeof *values, compare);
  return values[count / 2];
}
