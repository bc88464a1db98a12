/* The names that a domain offers to formulas. */
#include "base/text.h"
#include "base/writer.h"
#include "domain/domain.h"

static const char *quote_for(const char *name) {
  static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
  if (!name[strspn(name, PLAIN)] && !is_digit(*name)) return "";
  return strchr(name, '"') ? "'" : "\"";
}

int strata_domain_describe(const strata_domain *domain, char *text, int size) {
  writer out = writer_of(text, size);
  put(&out, "x, y, z, r, theta");
  for (ptrdiff_t i = 0; domain && i < domain->arrays.count; i++) {
    const strata_array *array = &domain->arrays.at[i];
    for (int k = 0; k < array->components; k++) {
      char component[16] = "";
      if (array->components > 3)
        format(component, sizeof component, "_%d", k);
      else if (array->components > 1)
        format(component, sizeof component, "_%c", "XYZ"[k]);
      PUT(&out, ", ", quote_for(array->name), array->name, component, quote_for(array->name));
    }
  }
  return out.length;
}
