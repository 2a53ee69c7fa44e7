/* The module "opial.ranks.job": this process as a rank, from its start to its exit. */
#include "ranks/ranks.h"

#ifdef OPIAL_MPI_FOLDER
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const TOPICS[] = {"written", "sweep", "refused", "farewell", NULL};

static struct Job {
  int rank, size;
  int output, nowhere; /* where the standard output of a rank that follows goes in a sweep, and outside one */
  bool in_sweep, leader_has_left;
} job;

static void enter_sweep(bool entering) {
  job.in_sweep = entering;
  (void)fflush(stdout);
  if (job.rank != LEADER) dup2(entering ? job.output : job.nowhere, STDOUT_FILENO);
}

static Message hear_leader(void) {
  Message message = link_receive(LEADER);
  if (message.topic == TOPIC_FAREWELL) job.leader_has_left = true;
  if (message.topic == TOPIC_SWEEP) job.in_sweep = true;
  return message;
}

static void tell_others(Topic topic, const char *bytes, size_t size) {
  (void)fflush(stdout);
  for (int rank = LEADER + 1; rank < job.size; rank++) link_send(rank, topic, bytes, size);
}

/* A rank that exits without closing the link makes mpirun end the job, which is right whenever others might
 * wait for it. But a follower first lets the leader finish what it has to print and save. */
static void leave(int status, void *unused) {
  (void)unused;
  (void)fflush(NULL);
  while (job.rank != LEADER && !job.in_sweep && !job.leader_has_left) free(hear_leader().bytes);
  if (job.in_sweep) (void)fprintf(stderr, "opial: rank %d ended with a sweep unfinished\n", job.rank);
  if (job.in_sweep || (job.rank == LEADER && status != 0)) _exit(status ? status : EXIT_FAILURE);
  if (job.rank == LEADER) tell_others(TOPIC_FAREWELL, "", 0);
  link_close();
}

/* job.join(): this rank's number, or nil and the reason. */
static int join(lua_State *L) {
  const char *reason = link_open(&job.rank, &job.size);
  if (reason) return lua_pushnil(L), lua_pushstring(L, reason), 2;
  job.output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  job.nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  /* A program that the script starts inherits mpirun's variables, but is no rank. */
  if (job.nowhere < 0 || setenv("OPIAL_MPI", "0", true) != 0 || on_exit(leave, NULL) != 0)
    link_give_up("cannot set up a rank");
  enter_sweep(false);
  lua_pushinteger(L, job.rank);
  return 1;
}

/* job.tell(topic, text), by the leader. */
static int tell(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 2, &size);
  tell_others((Topic)luaL_checkoption(L, 1, NULL, TOPICS), text, size);
  return 0;
}

static int push_bytes(lua_State *L) {
  const Message *message = lua_touserdata(L, 1);
  lua_pushlstring(L, message->bytes, message->size);
  return 1;
}

static void push_and_free(lua_State *L, Message message) {
  lua_pushcfunction(L, push_bytes);
  lua_pushlightuserdata(L, &message);
  if (lua_pcall(L, 1, 1, 0) != LUA_OK) link_give_up("a rank could not take in a message");
  free(message.bytes);
}

/* job.hear(): the topic and text of what the leader tells next. */
static int hear(lua_State *L) {
  Message message = hear_leader();
  push_and_free(L, message);
  lua_pushstring(L, TOPICS[message.topic]);
  lua_insert(L, -2);
  return 2;
}

/* job.deal(grid, points, known records [, journal]): the leader begins a sweep. */
static int deal(lua_State *L) {
  size_t grid_size, known_size;
  const char *grid = luaL_checklstring(L, 1, &grid_size), *known = luaL_checklstring(L, 3, &known_size);
  File *journal = lua_isnoneornil(L, 4) ? NULL : file_check(L, 4);
  int *points = NULL;
  luaL_checktype(L, 2, LUA_TTABLE);
  for (size_t count = 0; count == 0 || points[count - 1]; count++) {
    if ((count & (count - 1)) == 0) points = link_grow(points, (2 * count + 1) * sizeof *points);
    lua_rawgeti(L, 2, (int)count + 1);
    points[count] = (int)lua_tointeger(L, -1);
    lua_pop(L, 1);
  }
  enter_sweep(true);
  tell_others(TOPIC_SWEEP, grid, grid_size);
  dealer_start(points, job.size - 1, known, known_size, journal);
  return 0;
}

/* job.exchange(record, was interrupted): hands in the record of the last point, empty at first, for the next
 * point or nil. */
static int exchange(lua_State *L) {
  size_t size;
  const char *record = luaL_checklstring(L, 1, &size);
  Topic topic = lua_toboolean(L, 2) ? TOPIC_INTERRUPTED : TOPIC_FINISHED;
  int point;
  if (size == 0) enter_sweep(true);
  if (job.rank == LEADER) {
    point = dealer_exchange(topic, record, size);
  } else {
    link_send(LEADER, topic, record, size);
    Message answer = link_receive(LEADER);
    memcpy(&point, answer.bytes, sizeof point);
    free(answer.bytes);
  }
  lua_pushinteger(L, point);
  return point ? 1 : 0;
}

/* job.gather(): ends the sweep. All its records, and why the journal could not be written, or "". */
static int gather(lua_State *L) {
  Message records = {0}, failure = {0};
  (void)fflush(stdout);
  if (job.rank == LEADER) {
    int error = dealer_finish(&records.bytes, &records.size);
    const char *reason = error ? strerror(error) : "";
    failure.size = strlen(reason);
    failure.bytes = memcpy(link_grow(NULL, failure.size), reason, failure.size);
  }
  link_share(&records.bytes, &records.size, job.rank == LEADER);
  link_share(&failure.bytes, &failure.size, job.rank == LEADER);
  enter_sweep(false);
  push_and_free(L, records);
  push_and_free(L, failure);
  return 2;
}

static const luaL_Reg functions[] = {{"join", join}, {"tell", tell},         {"hear", hear},
                                     {"deal", deal}, {"exchange", exchange}, {"gather", gather},
                                     {NULL, NULL}};
#else
static int join(lua_State *L) {
  return lua_pushnil(L), lua_pushliteral(L, "Opial was built without Open MPI"), 2;
}

static const luaL_Reg functions[] = {{"join", join}, {NULL, NULL}};
#endif

int luaopen_opial_ranks_job(lua_State *L) {
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  return 1;
}
