/* The lines typed at the prompt, kept in $XDG_STATE_HOME/opial/history. */
#include "cli.h"

#include <histedit.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINES_KEPT = 2000 };

static bool find_file(char path[PATH_MAX]) {
  const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
  if (state && state[0] == '/') return snprintf(path, PATH_MAX, "%s/opial/history", state) < PATH_MAX;
  return home && home[0] && snprintf(path, PATH_MAX, "%s/.local/state/opial/history", home) < PATH_MAX;
}

static void make_folders_for(char *path) {
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, S_IRWXU);
    *slash = '/';
  }
}

History *history_recall(void) {
  History *list = history_init();
  HistEvent event;
  char path[PATH_MAX];
  if (!list) return NULL;
  history(list, &event, H_SETSIZE, LINES_KEPT);
  history(list, &event, H_SETUNIQUE, 1);
  if (find_file(path)) history(list, &event, H_LOAD, path);
  return list;
}

/* Reading the file again keeps what other sessions have added, and renaming keeps it whole. */
void history_remember(History *list, const char *line) {
  HistEvent event;
  char path[PATH_MAX], draft[PATH_MAX + 16];
  history(list, &event, H_ENTER, line);
  History *saved = find_file(path) ? history_recall() : NULL;
  if (!saved) return;
  history(saved, &event, H_ENTER, line);
  make_folders_for(path);
  snprintf(draft, sizeof draft, "%s.%d", path, (int)getpid());
  if (history(saved, &event, H_SAVE, draft) < 0 || rename(draft, path) != 0) unlink(draft);
  history_end(saved);
}
