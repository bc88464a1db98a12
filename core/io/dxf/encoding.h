/* The bytes of a drawing as text. */
#pragma once

#include "base/text.h"

/* Like decode_text, but follows $DWGCODEPAGE where the bytes are not UTF-8, and spells out escapes such as
 * \U+00FC. Refuses binary DXF and DWG. */
strata_status decode_drawing(char_list *bytes, strata_error *error);
