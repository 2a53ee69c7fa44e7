#include "io/mat/version73.h"

#include <dlfcn.h>
#include <hdf5.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* HDF5's own names for these are macros that call the library. */
enum { READ_ONLY = 0, READ_WRITE = 1 };

/* matio brings HDF5 with it, unless it was built without. */
static bool look_up(const char *name, void *function) {
  void *symbol = dlsym(matio.library, name);
  memcpy(function, &symbol, sizeof symbol);
  return symbol || refuse("this system's matio was built without HDF5, which version 7.3 needs");
}

#define HDF5_FUNCTIONS(X)                                                                                    \
  X(H5Fopen) X(H5Fclose) X(H5Gget_info_by_name) X(H5Lget_name_by_idx) X(H5Lcreate_external)

static struct {
#define AS_MEMBER(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): a declarator
  HDF5_FUNCTIONS(AS_MEMBER)
#undef AS_MEMBER
  hid_t file; /* the one that was listed */
} hdf5;

static bool load_hdf5(void) {
#define AND_LOOK_UP(name) &&look_up(#name, &hdf5.name)
  return true HDF5_FUNCTIONS(AND_LOOK_UP);
#undef AND_LOOK_UP
}

bool hdf5_list(Outline *outline, const char *path) {
  if (!load_hdf5()) return false;
  H5G_info_t root;
  hid_t file = hdf5.file = hdf5.H5Fopen(path, READ_ONLY, H5P_DEFAULT);
  bool ok = file >= 0 && hdf5.H5Gget_info_by_name(file, ".", &root, H5P_DEFAULT) >= 0;
  for (hsize_t i = 0; ok && i < root.nlinks; i++) {
    char name[NAME_MAX + 1];
    ok = hdf5.H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_NATIVE, i, name, sizeof name,
                                 H5P_DEFAULT) > 0;
    if (ok && strcmp(name, "#refs#") != 0 && strcmp(name, "#subsystem#") != 0 &&
        !outline_add(outline, name, (Listed){0}))
      return false;
  }
  return ok || refuse("the file is damaged: HDF5 cannot list its variables");
}

bool hdf5_has_all_fields(const char *place, matvar_t *variable) {
  H5G_info_t group;
  if (!variable || variable->class_type != MAT_C_STRUCT) return true;
  if (hdf5.H5Gget_info_by_name(hdf5.file, place, &group, H5P_DEFAULT) < 0) {
    matio_is_content(); /* an empty struct is not a group, which is no fault */
    return true;
  }
  size_t count = matio.VarGetNumberOfFields(variable);
  if (count < group.nlinks)
    return refuse("matio reads only some fields of a struct that has no MATLAB_fields attribute");
  for (size_t k = 0; variable->data && k < count && variable->nbytes == count * sizeof variable; k++) {
    char inner[PATH_MAX];
    snprintf(inner, sizeof inner, "%s/%s", place, matio.VarGetStructFieldnames(variable)[k]);
    if (!hdf5_has_all_fields(inner, ((matvar_t **)variable->data)[k])) return false;
  }
  return true;
}

/* The members of cells are kept under #refs#. */
static bool write_links(const char *stand_in, const char *target, const char *name) {
  mat_t *empty = matio.CreateVer(stand_in, NULL, MAT_FT_MAT73);
  hid_t file = empty && matio.Close(empty) == 0 ? hdf5.H5Fopen(stand_in, READ_WRITE, H5P_DEFAULT) : -1;
  return file >= 0 && hdf5.H5Lcreate_external(target, name, file, name, H5P_DEFAULT, H5P_DEFAULT) >= 0 &&
         hdf5.H5Lcreate_external(target, "#refs#", file, "#refs#", H5P_DEFAULT, H5P_DEFAULT) >= 0 &&
         hdf5.H5Fclose(file) >= 0;
}

mat_t *hdf5_open_alone(const char *path, const char *name) {
  const char *folder = getenv("TMPDIR");
  char stand_in[PATH_MAX], target[PATH_MAX];
  snprintf(stand_in, sizeof stand_in, "%s/opial-XXXXXX", folder && *folder ? folder : "/tmp");
  int descriptor = realpath(path, target) ? mkstemp(stand_in) : -1;
  mat_t *file = NULL;
  if (descriptor >= 0) {
    close(descriptor);
    if (write_links(stand_in, target, name)) file = matio.Open(stand_in, MAT_ACC_RDONLY);
    unlink(stand_in);
  }
  return file ? file
              : fail("reaching this variable takes a small temporary file, and %s cannot be written",
                     stand_in);
}
