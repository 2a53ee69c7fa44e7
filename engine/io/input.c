#include "io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool refuse_as_system(void) {
  char text[128];
  error_set(errno == ENOMEM ? OPIAL_NO_MEMORY : OPIAL_INVALID, "%s", strerror_r(errno, text, sizeof text));
  return false;
}

bool require_regular(mode_t mode) {
  return S_ISREG(mode) || refuse("it is %s, not a regular file", S_ISDIR(mode)    ? "a directory"
                                                                 : S_ISFIFO(mode) ? "a pipe"
                                                                                  : "a device or socket");
}

static bool inspect(Input *input) {
  struct stat status;
  unsigned char start[2] = {0};
  if (fstat(input->descriptor, &status) != 0) return refuse_as_system();
  if (!require_regular(status.st_mode)) return false;
  if (status.st_size == 0) return refuse("the file is empty");
  input->size = (size_t)status.st_size;
  if (pread(input->descriptor, start, sizeof start, 0) < 0) return refuse_as_system();
  if (start[0] != 0x1f || start[1] != 0x8b) return true;
  return (input->packed = gzdopen(input->descriptor, "rb")) || refuse_as_system();
}

bool input_open(Input *input, const char *path) {
  /* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
  *input = (Input){.descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)};
  if (input->descriptor < 0) return refuse_as_system();
  if (inspect(input)) return true;
  input_close(input);
  return false;
}

void input_close(Input *input) {
  if (input->packed)
    gzclose(input->packed);
  else
    close(input->descriptor);
}

bool input_rewind(Input *input) {
  return (input->packed ? gzrewind(input->packed) : lseek(input->descriptor, 0, SEEK_SET)) == 0 ||
         refuse_as_system();
}

static bool unpack(gzFile file, void *bytes, size_t size, size_t *count) {
  int status;
  *count = gzfread(bytes, 1, size, file);
  gzerror(file, &status);
  if (status == Z_OK) return true;
  if (status == Z_ERRNO || status == Z_MEM_ERROR) return refuse_as_system();
  return refuse("the gzip data is %s", status == Z_BUF_ERROR ? "truncated" : "damaged");
}

bool input_read_some(Input *input, void *bytes, size_t size, size_t *count) {
  if (input->packed) return unpack(input->packed, bytes, size, count);
  for (*count = 0; *count < size;) {
    ssize_t more = read(input->descriptor, (char *)bytes + *count, size - *count);
    if (more == 0) break;
    if (more > 0)
      *count += (size_t)more;
    else if (errno != EINTR)
      return refuse_as_system();
  }
  return true;
}

bool input_read(Input *input, void *bytes, size_t size) {
  size_t count;
  return input_read_some(input, bytes, size, &count) && (count == size || refuse("the file is truncated"));
}

bool input_can_hold(const Input *input, double bytes) {
  return bytes <= (double)input->size * (input->packed ? MOST_INFLATION : 1) ||
         refuse("the file is truncated, or its header is wrong: it claims more data (at least %.0f bytes) "
                "than a file of %zu bytes holds",
                bytes, input->size);
}
