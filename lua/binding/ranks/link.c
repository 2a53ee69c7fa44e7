/* Open MPI through dlopen, so that a run without mpirun neither needs it nor waits for it to load. */
#include "ranks/ranks.h"

#include <stdlib.h>
#include <unistd.h>

_Noreturn void link_give_up(const char *reason) {
  (void)fflush(NULL);
  (void)fprintf(stderr, "opial: %s\n", reason);
  _exit(EXIT_FAILURE); /* mpirun ends the other ranks */
}

void *link_grow(void *block, size_t size) {
  void *grown = realloc(block, size ? size : 1);
  if (!grown) link_give_up("not enough memory for the rows of a sweep");
  return grown;
}

#ifdef OPIAL_MPI_FOLDER
#include <dlfcn.h>
#include <limits.h>
#include <mpi.h>
#include <string.h>

#define FUNCTIONS(X)                                                                                         \
  X(Initialized)                                                                                             \
  X(Init_thread)                                                                                             \
  X(Finalize) X(Comm_rank) X(Comm_size) X(Send) X(Iprobe) X(Get_count) X(Recv) X(Ibcast) X(Test) X(Bcast)
#define DECLARE(name) __typeof__(MPI_##name) *(name);
#define LOOK_UP(name) &&(mpi.name = (__typeof__(mpi.name))dlsym(library, "MPI_" #name))

static struct {
  FUNCTIONS(DECLARE)
  MPI_Comm world;
  MPI_Datatype byte;
} mpi;

/* Its plug-ins look for its symbols among the global ones. The handles are the addresses of its variables. */
static bool load(void) {
  void *library = dlopen(OPIAL_MPI_FOLDER "/libmpi.so.40", RTLD_NOW | RTLD_GLOBAL);
  if (!library) library = dlopen("libmpi.so.40", RTLD_NOW | RTLD_GLOBAL);
  return library && (mpi.world = dlsym(library, "ompi_mpi_comm_world")) &&
         (mpi.byte = dlsym(library, "ompi_mpi_byte")) FUNCTIONS(LOOK_UP);
}

const char *link_open(int *rank, int *size) {
  int is_taken, level;
  if (!load()) return dlerror();
  mpi.Initialized(&is_taken);
  if (is_taken) link_give_up("this program already uses MPI; set OPIAL_MPI=0 to leave MPI to it");
  mpi.Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
  if (level < MPI_THREAD_SERIALIZED) link_give_up("this MPI library does not allow threads");
  mpi.Comm_rank(mpi.world, rank);
  mpi.Comm_size(mpi.world, size);
  return NULL;
}

void link_close(void) {
  mpi.Finalize();
}

void link_send(int receiver, Topic topic, const void *bytes, size_t size) {
  if (size > INT_MAX) link_give_up("a point of a sweep may return at most 2 GB");
  mpi.Send(bytes, (int)size, mpi.byte, receiver, (int)topic, mpi.world);
}

/* A nap is a small share of the wait so far, so short points are served promptly and long ones cheaply. */
static void nap(unsigned long *waited) {
  enum { SHORTEST = 20, LONGEST = 2000 }; /* microseconds */
  unsigned long length = SHORTEST + *waited / 32;
  if (length > LONGEST) length = LONGEST;
  usleep((useconds_t)length);
  *waited += length;
}

Message link_receive(int sender) {
  MPI_Status status;
  int has_come = false, size;
  unsigned long waited = 0;
  for (unsigned probes = 0; !has_come; probes++) {
    /* A probe fetches what has come, and only a later one reports it. */
    if (probes % 3 == 2) nap(&waited);
    mpi.Iprobe(sender == ANY_RANK ? MPI_ANY_SOURCE : sender, MPI_ANY_TAG, mpi.world, &has_come, &status);
  }
  mpi.Get_count(&status, mpi.byte, &size);
  Message message = {status.MPI_SOURCE, (Topic)status.MPI_TAG, link_grow(NULL, (size_t)size), (size_t)size};
  mpi.Recv(message.bytes, size, mpi.byte, status.MPI_SOURCE, status.MPI_TAG, mpi.world, MPI_STATUS_IGNORE);
  return message;
}

void link_share(char **bytes, size_t *size, bool is_leader) {
  enum { PIECE = 1 << 30 };
  MPI_Request request;
  int is_done = false;
  unsigned long waited = 0;
  mpi.Ibcast(size, sizeof *size, mpi.byte, LEADER, mpi.world, &request);
  while (mpi.Test(&request, &is_done, MPI_STATUS_IGNORE), !is_done) nap(&waited);
  if (!is_leader) *bytes = link_grow(NULL, *size);
  for (size_t done = 0; done < *size; done += PIECE)
    mpi.Bcast(*bytes + done, *size - done < PIECE ? (int)(*size - done) : PIECE, mpi.byte, LEADER, mpi.world);
}
#endif
