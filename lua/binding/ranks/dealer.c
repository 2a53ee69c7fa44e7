/* The thread also keeps the journal, so a row is safe as soon as it is finished, whatever the leader is
 * doing. */
#include "ranks/ranks.h"

#ifdef OPIAL_MPI_FOLDER
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* A process is one rank, and its sweeps come one after another. */
static struct Dealer {
  pthread_t thread;
  int *points, dealt, listeners, error;
  bool is_interrupted;
  File *journal;
  char *records;
  size_t size, capacity;
} dealer;

static void keep(const char *record, size_t size) {
  if (dealer.size + size >= dealer.capacity) {
    dealer.capacity = (dealer.size + size) / 2 * 3 + 4096;
    dealer.records = link_grow(dealer.records, dealer.capacity);
  }
  memcpy(dealer.records + dealer.size, record, size);
  dealer.size += size;
}

int dealer_exchange(Topic topic, const char *record, size_t size) {
  pthread_mutex_lock(&lock);
  keep(record, size);
  if (topic == TOPIC_INTERRUPTED)
    dealer.is_interrupted = true;
  else if (size > 0 && dealer.journal && !dealer.error && !file_append(dealer.journal, record, size))
    dealer.error = errno;
  int point = dealer.is_interrupted || dealer.error ? 0 : dealer.points[dealer.dealt];
  if (point) dealer.dealt++;
  pthread_mutex_unlock(&lock);
  return point;
}

static void *serve(void *unused) {
  while (dealer.listeners > 0) {
    Message message = link_receive(ANY_RANK);
    int point = dealer_exchange(message.topic, message.bytes, message.size);
    free(message.bytes);
    link_send(message.sender, TOPIC_POINT, &point, sizeof point);
    if (!point) dealer.listeners--;
  }
  return unused;
}

void dealer_start(int *points, int listeners, const char *known, size_t size, File *journal) {
  dealer = (struct Dealer){.listeners = listeners, .journal = journal};
  dealer.points = points;
  keep(known, size);
  /* Signals are for the thread that runs the script. */
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  if (pthread_create(&dealer.thread, NULL, serve, NULL) != 0) link_give_up("cannot start a thread");
  pthread_sigmask(SIG_SETMASK, &before, NULL);
}

int dealer_finish(char **records, size_t *size) {
  pthread_join(dealer.thread, NULL);
  free(dealer.points);
  *records = dealer.records;
  *size = dealer.size;
  return dealer.error;
}
#endif
