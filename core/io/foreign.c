#include "io/foreign.h"

/* A command is `before`, the file, `between`, and the same name with the extension `result`. */
typedef struct {
  const char *tool, *before, *between, *result;
} converter;

static const converter GMSH = {"Gmsh", "gmsh", "-save -o ", ".msh"},
                       MESHER = {"Gmsh", "gmsh", "-2 -o ", ".msh"},
                       MESHIO = {"meshio", "meshio convert", "", ".vtu"},
                       TO_TEXT = {"meshio", "meshio convert", "", ".mesh"},
                       FROM_UCD = {"meshio", "meshio convert -i avsucd", "", ".vtu"};

/* Gmsh where both can, since it keeps the names of groups. */
static const struct {
  const char *extensions[3], *format;
  const converter *by;
} FORMATS[] = {{{".unv"}, "an I-deas universal file", &GMSH},
               {{".med"}, "a MED file", &GMSH},
               {{".bdf", ".nas"}, "a Nastran file", &GMSH},
               {{".diff"}, "a Diffpack file", &GMSH},
               {{".wrl"}, "a VRML file", &GMSH},
               {{".geo"}, "a Gmsh script", &MESHER},
               {{".step", ".stp"}, "a STEP model", &MESHER},
               {{".iges", ".igs"}, "an IGES model", &MESHER},
               {{".brep"}, "an OpenCASCADE model", &MESHER},
               {{".meshb"}, "a binary Medit file", &TO_TEXT},
               {{".xdmf", ".xmf"}, "an XDMF file", &MESHIO},
               {{".su2"}, "an SU2 file", &MESHIO},
               {{".vol"}, "a Netgen file", &MESHIO},
               {{".fem"}, "a Nastran file", &MESHIO},
               {{".avs"}, "an AVS UCD file", &MESHIO},
               {{".off"}, "an OFF file", &MESHIO},
               {{".mdpa"}, "a Kratos file", &MESHIO},
               {{".h5m"}, "a MOAB file", &MESHIO},
               {{".tec"}, "a Tecplot file", &MESHIO},
               {{".post", ".dato"}, "a PERMAS file", &MESHIO}};

static strata_status refuse_with(const converter *by, const char *path, const char *format,
                                 strata_error *error) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  const char *quote = strpbrk(name, " ()&;") ? "\"" : "";
  return REFUSE(error, "%.400s is %s, which Strata does not read; %s converts it: %s %s%s%s %s%s%.*s%s%s",
                path, format, by->tool, by->before, quote, name, quote, by->between, quote,
                (int)(strrchr(name, '.') - name), name, by->result, quote);
}

strata_status check_foreign_extension(const char *path, strata_error *error) {
  if (has_extension(path, ".dwg"))
    return REFUSE(error, "%.400s is a DWG file: save the drawing as ASCII DXF", path);
  for (int i = 0; i < COUNT_OF(FORMATS); i++)
    for (const char *const *extension = FORMATS[i].extensions; *extension; extension++)
      if (has_extension(path, *extension)) return refuse_with(FORMATS[i].by, path, FORMATS[i].format, error);
  return STRATA_OK;
}

/* Keeps the ASCII characters in lower case, which are the same in every encoding, but for indentation, blank
 * lines and comments after a #. */
static void simplify(span bytes, char text[FOREIGN_HEAD + 1]) {
  int length = 0;
  bool comment = false;
  for (size_t i = 0; i < span_length(bytes) && i < FOREIGN_HEAD; i++) {
    const char c = (char)(bytes.begin[i] == '\r' ? '\n' : bytes.begin[i]);
    comment = c == '#' || (comment && c != '\n');
    if (!c || (c & 0x80) || comment || (is_space(c) && (!length || text[length - 1] == '\n'))) continue;
    text[length++] = to_lower(c);
  }
  text[length] = '\0';
}

static bool begins(const char *text, const char *start) { return !strncmp(text, start, strlen(start)); }

strata_status check_foreign_content(const char *path, span bytes, strata_error *error) {
  enum { BINARY_UCD = 7 };
  char text[FOREIGN_HEAD + 1];
  simplify(bytes, text);
  if (!*text) return STRATA_OK;
  if (has_extension(path, ".msh") && *text == '(')
    return REFUSE(error, "%s is a Fluent mesh, not a Gmsh file; ParaView opens it from version 5.13 on",
                  path);
  if (has_extension(path, ".inp") && *text != '*' && (*text == BINARY_UCD || !strstr(text, "\n*")))
    return is_digit(*text) && strcspn(text, ",") >= strcspn(text, "\n")
               ? refuse_with(&FROM_UCD, path, "an AVS UCD file", error)
               : REFUSE(error, "%s is not an Abaqus file: it has no keyword, such as *NODE, at its start",
                        path);
  if (!has_extension(path, ".mesh") || strstr(text, "meshversionformatted") || begins(text, "dimension"))
    return STRATA_OK;
  if (begins(text, "mfem"))
    return REFUSE(error, "%s is an MFEM mesh, not a Medit file; MFEM's Mesh::PrintVTK saves it as .vtk",
                  path);
  return REFUSE(error, "%s is not a Medit file: it does not begin with MeshVersionFormatted", path);
}
