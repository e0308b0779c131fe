#!/bin/sh
# Makes the passwords, the tokens and a certificate for compose.yaml: make-secrets.sh HOST-NAME [FOLDER]
set -eu
host=${1:?give the name by which other machines reach this one}
folder=${2:-$(dirname "$0")/secrets}

# It fails if the folder is there, since a new password would lock the database.
# The folder keeps other users out. The files must be readable by the containers' own users.
mkdir -m 700 "$folder"
cd "$folder"
for name in db_password token read_token; do
    openssl rand -hex 24 >"$name"
done
echo "mysql://planproof:$(cat db_password)@mysql:3306/planproof" >db_url
openssl req -x509 -newkey rsa:3072 -nodes -days 825 -subj "/CN=PlanProof" -keyout tls_key -out tls_cert \
    -addext "subjectAltName=DNS:$host,DNS:server,DNS:localhost" 2>/dev/null
chmod 644 ./*
echo "Made $folder. Clients need tls_cert and a token from it."
