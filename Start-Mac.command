#!/bin/sh
# Starts Deckhand on macOS, which opens a .command file in Terminal at a double click.
# The steps are the same as on Linux.
exec /bin/sh "$(dirname "$0")/Start-Linux.sh" "$@"
