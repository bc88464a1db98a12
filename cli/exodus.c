#include "exodus.h"

/* The head of a classic netCDF file:
 * https://docs.unidata.ucar.edu/netcdf-c/current/file_format_specifications.html */
typedef struct {
  const file_bytes *file;
  size_t at;
  int count_width, offset_width;
  bool cut; /* from then on everything reads as 0 */
} cursor;

static void skip(cursor *c, uint64_t count, uint64_t width) {
  c->cut = c->cut || count > (c->file->size - c->at) / width;
  if (!c->cut) c->at += count * width;
}

static uint64_t take(cursor *c, int width) {
  skip(c, 1, (uint64_t)width);
  return c->cut ? 0 : unsigned_at(c->file->at + c->at - width, width, true);
}

/* A count, so many items, and padding. */
static void skip_values(cursor *c, uint64_t width) {
  skip(c, take(c, c->count_width), width);
  skip(c, -c->at % 4, 1);
}

static uint64_t take_list(cursor *c) {
  skip(c, 1, 4);
  return take(c, c->count_width);
}

static void skip_attributes(cursor *c) {
  static const uint8_t WIDTHS[] = {1, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}; /* by type */
  for (uint64_t left = take_list(c); left && !c->cut; left--) {
    skip_values(c, 1);
    const uint64_t type = take(c, 4);
    skip_values(c, type < sizeof WIDTHS ? WIDTHS[type] : 1);
  }
}

/* Up to the first time step, which is all that is read. */
static bool is_whole_netcdf(cursor *c) {
  const uint64_t steps = take(c, c->count_width), dimensions = take_list(c);
  uint64_t time = UINT64_MAX;
  for (uint64_t i = 0; i < dimensions && !c->cut; i++) {
    skip_values(c, 1);
    if (!take(c, c->count_width)) time = i;
  }
  skip_attributes(c);
  for (uint64_t left = take_list(c); left && !c->cut; left--) {
    skip_values(c, 1);
    const uint64_t rank = take(c, c->count_width);
    const bool absent = rank && take(c, c->count_width) == time && !steps;
    skip(c, rank ? rank - 1 : 0, (uint64_t)c->count_width);
    skip_attributes(c);
    skip(c, 1, 4);
    const uint64_t size = take(c, c->count_width), begin = take(c, c->offset_width);
    if (!absent && (begin > c->file->size || size > c->file->size - begin)) return false;
  }
  return !c->cut;
}

/* HDF5's superblock has the length, at a place that depends on its version, if addresses have 8 bytes. */
static bool is_whole_hdf5(const file_bytes *file) {
  enum { VERSION = 8, SUPERBLOCK = 52 };
  if (file->size < SUPERBLOCK) return false;
  const int version = (unsigned char)file->at[VERSION];
  return file->at[version < 2 ? 13 : 9] != 8 ||
         unsigned_at(file->at + (version < 2 ? 40 + 4 * version : 28), 8, false) <= file->size;
}

strata_status check_exodus(const file_bytes *file, strata_error *error) {
  const bool hdf5 = !strncmp(file->at, "\x89HDF", 4);
  const int version = strncmp(file->at, "CDF", 3) ? 0 : (unsigned char)file->at[3];
  if (!hdf5 && version != 1 && version != 2 && version != 5)
    return REFUSE(error, "it is not an Exodus file: it begins neither as netCDF nor as HDF5");
  cursor head = {file, 4, version == 5 ? 8 : 4, version == 1 ? 4 : 8, false};
  if (hdf5 ? is_whole_hdf5(file) : is_whole_netcdf(&head)) return STRATA_OK;
  return REFUSE(error, "it is cut short: it has fewer bytes than its head announces");
}
