#!/bin/sh
# Starts Deckhand on Linux, from a file manager or from a terminal. Arguments are passed on.
here=$(dirname "$0")

# A file manager gives no terminal, and Deckhand needs one: closing it is how Deckhand is stopped.
if [ ! -t 0 ] && [ ! -t 1 ] && [ $# = 0 ] && [ -n "$DISPLAY$WAYLAND_DISPLAY" ]; then
  for terminal in 'gnome-terminal --' 'ptyxis --' 'konsole -e' 'xfce4-terminal -x' \
    'x-terminal-emulator -e' 'xterm -e'; do
    command -v "${terminal% *}" >/dev/null && exec $terminal "$0"
  done
fi

if command -v node >/dev/null; then
  node "$here/scripts/require-node.cjs" && node "$here/scripts/launch.mjs" "$@"
else
  echo 'Deckhand needs Node, which is not installed. Install the LTS version from https://nodejs.org, and try again.' >&2
  false
fi
status=$?

# After a double click the window would close before the reason could be read.
if [ $status = 1 ] && [ $# = 0 ] && [ -t 0 ]; then
  echo 'Press Enter to close.'
  read -r _
fi
exit $status
