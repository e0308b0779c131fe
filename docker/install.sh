#!/bin/sh
# The image's install step: install.sh SOURCE ENVIRONMENT
set -eu
"${PYTHON:-python3}" -m venv "$2"
"$2/bin/pip" install --quiet --disable-pip-version-check "$1"
"$2/bin/planproof" --version
