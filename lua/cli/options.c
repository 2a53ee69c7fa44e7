/* The command line, which is that of lua. */
#include "cli.h"

#include <string.h>

const char USAGE[] = "usage: opial [options] [script [arguments]]\n"
                     "Runs Lua 5.4 with Opial loaded as op. With no script, it starts a prompt.\n"
                     "\n"
                     "  -e code         run this code\n"
                     "  -i              start a prompt after the script\n"
                     "  -l module       require the module into the global of its name\n"
                     "  -l name=module  require the module into this global\n"
                     "  -v, --version   print the version\n"
                     "  -E              ignore LUA_INIT, LUA_PATH and LUA_CPATH\n"
                     "  -W              turn Lua's warnings on\n"
                     "  -h, --help      print this text\n"
                     "  --              end the options\n"
                     "  -               end the options, and read the script from standard input\n"
                     "\n"
                     "opial -e 'op.help()' lists what op offers.\n";

static bool is_either(const char *word, const char *brief, const char *full) {
  return strcmp(word, brief) == 0 || strcmp(word, full) == 0;
}

static bool read_flag(Options *options, const char *word) {
  if (strcmp(word, "-i") == 0)
    options->interactive = options->version = true;
  else if (strcmp(word, "-E") == 0)
    options->ignores_environment = true;
  else if (strcmp(word, "-W") == 0)
    options->actions[options->count++] = (Action){'W', NULL};
  else if (is_either(word, "-v", "--version"))
    options->version = true;
  else if (is_either(word, "-h", "--help"))
    options->help = true;
  else
    return false;
  return true;
}

static bool complain(const char *option, const char *fault) {
  fprintf(stderr, "opial: the option '%s' %s\n%s", option, fault, USAGE);
  return false;
}

bool read_command_line(Options *options, int argc, char **argv) {
  for (int i = 1; i < argc; i++) {
    const char *word = argv[i];
    if (word[0] != '-' || word[1] == '\0') {
      options->script = i;
      options->reads_stdin = word[0] == '-';
      break;
    }
    if (strcmp(word, "--") == 0) {
      options->script = i + 1 < argc ? i + 1 : 0;
      break;
    }
    if (word[1] != 'e' && word[1] != 'l') {
      if (!read_flag(options, word)) return complain(word, "is unknown");
      continue;
    }
    const char *text = word[2] ? word + 2 : argv[++i];
    if (!text || (!word[2] && text[0] == '-')) return complain(word, "needs an argument");
    options->actions[options->count++] = (Action){word[1], text};
    options->has_statement |= word[1] == 'e';
  }
  return true;
}
