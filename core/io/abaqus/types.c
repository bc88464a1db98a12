#include "io/abaqus/types.h"

/* How the names begin. A digit follows, except in the lumped family. */
static const char *const STEMS[] = {
    [SOLID_FAMILY] = "C3D DC3D DCC3D AC3D EC3D EMC3D F3D FC3D Q3D SC CSS CCL CIN3D COH3D GK3D ",
    [LUMPED_FAMILY] = "SPRING DASHPOT MASS ROTARYI HEATCAP GAP DGAP CONN DCOUP JOINT ",
    [PLANE_FAMILY] = "CPS CPE CPEG DC2D DCC2D AC2D EMC2D WARP2D ",
    [AXISYMMETRIC_FAMILY] = "CAX CGAX DCAX DCCAX ACAX ",
    [SHELL_FAMILY] = "S STRI DS M3D SFM3D R3D ",
    [TRUSS_FAMILY] = "T2D T3D DC1D DCC1D AC1D R2D RAX RB2D RB3D ",
    [BEAM_FAMILY] = "B2 B3 PIPE2 PIPE3 SAX DSAX MAX MGAX SFMAX "};

/* What follows the stem, or NULL. */
static const char *after_stem(span name, const char *stem) {
  for (; *stem != ' '; stem++, name.begin++)
    if (name.begin == name.end || to_lower(*name.begin) != to_lower(*stem)) return NULL;
  return name.begin;
}

static abaqus_type with_digit(element_family family, int n) {
  if (family == SOLID_FAMILY) return (abaqus_type){family, 0, 0};
  if (family == BEAM_FAMILY && n >= 1 && n <= 3) return (abaqus_type){family, 2, n == 2 ? 3 : 2};
  if (family == TRUSS_FAMILY && (n == 2 || n == 3)) return (abaqus_type){family, 2, n};
  const int corners = n == 3 || n == 6 ? 3 : n == 4 || n == 8 || n == 9 ? 4 : 0;
  return family < TRUSS_FAMILY && corners ? (abaqus_type){family, corners, n} : (abaqus_type){0};
}

abaqus_type abaqus_type_of(span name) {
  for (element_family family = SOLID_FAMILY; family <= BEAM_FAMILY; family++)
    for (const char *stem = STEMS[family]; *stem; stem = strchr(stem, ' ') + 1) {
      const char *rest = after_stem(name, stem);
      if (rest && family == LUMPED_FAMILY) return (abaqus_type){family, 0, 0};
      if (rest && rest < name.end && is_digit(*rest)) return with_digit(family, *rest - '0');
    }
  return (abaqus_type){0};
}
