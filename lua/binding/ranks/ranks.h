/* The processes that mpirun starts. Rank 0 leads: the others hear from it alone, and in the order that it
 * speaks. A failure of MPI, or of memory for a message, ends the job, since the ranks could no longer agree.
 */
#pragma once
#include "system/system.h"

#include <stddef.h>

int luaopen_opial_ranks_job(lua_State *L);

/* ---- link.c: messages through Open MPI, which is loaded on demand. One thread at a time may call these.
 * ---- */

enum { LEADER = 0, ANY_RANK = -1 };

typedef enum Topic {
  TOPIC_WRITTEN,    /* from the leader: it has written a file */
  TOPIC_SWEEP,      /* a sweep begins */
  TOPIC_REFUSED,    /* a sweep cannot begin */
  TOPIC_FAREWELL,   /* its script has ended */
  TOPIC_POINT,      /* the next point for the listener, or 0 */
  TOPIC_FINISHED,   /* to the leader: the record of a point, empty at first */
  TOPIC_INTERRUPTED /* the same, but the sweep is to end */
} Topic;

typedef struct Message {
  int sender;
  Topic topic;
  char *bytes; /* the receiver frees them */
  size_t size;
} Message;

/* NULL, or why there can be no messages. */
const char *link_open(int *rank, int *size);
void link_close(void);
void link_send(int receiver, Topic topic, const void *bytes, size_t size);
/* These two sleep while they wait. MPI's own waits would keep a core busy. */
Message link_receive(int sender);
/* Gives every rank the leader's bytes. On the others *bytes is allocated. */
void link_share(char **bytes, size_t *size, bool is_leader);
/* Like realloc, but it does not fail. */
void *link_grow(void *block, size_t size);
_Noreturn void link_give_up(const char *reason);

/* ---- dealer.c: the leader's thread that hands out points while the leader works on its own ---- */

/* Takes over `points`, which end with 0. The records are added to `known`, and to the journal if there is
 * one. */
void dealer_start(int *points, int listeners, const char *known, size_t size, File *journal);
/* Takes in a record, and gives the next point or 0. */
int dealer_exchange(Topic topic, const char *record, size_t size);
/* Waits for the other ranks' last points. Gives the records, to be freed, and the journal's error number or
 * 0. */
int dealer_finish(char **records, size_t *size);
