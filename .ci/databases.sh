# Sets MARIADB_URL and POSTGRES_URL, unless they are set, to throwaway servers. Those are installed
# from Debian's packages if need be, and stopped on exit.

# Waiting for the disk would be much of the tests' time, so their files are in memory if there is room.
free_mb=$(df -Pm /dev/shm 2>/dev/null | awk 'NR == 2 { print $4 }') || true
SCRATCH=$(if [ "${free_mb:-0}" -ge 4096 ]; then mktemp -d -p /dev/shm; else mktemp -d; fi)
chmod 755 "$SCRATCH"
STOP=()
clean_up() {
  for command in "${STOP[@]}"; do eval "$command" || true; done
  rm -rf "$SCRATCH"
}
trap clean_up EXIT

apt_install() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

answers() {
  node -e '
    const [url] = process.argv.slice(1)
    const client = url.startsWith("mysql") ? "mysql2" : "pg"
    const db = require("knex")({ client, connection: url, log: { warn() {}, error() {} } })
    db.raw("select 1").then(() => process.exit(0), () => process.exit(1))' "$1"
}

await_server() {
  for _ in $(seq 60); do
    answers "$1" && return
    sleep 0.5
  done
  echo "No database answers at $1" >&2
  return 1
}

start_mariadb() {
  [ -z "${MARIADB_URL:-}" ] || return 0
  local PATH="$PATH:/usr/sbin"
  command -v mariadbd >/dev/null || apt_install mariadb-server
  local options=(--no-defaults --datadir="$SCRATCH/mariadb" --user="$(id -un)")
  mariadb-install-db "${options[@]}" --auth-root-authentication-method=normal >/dev/null
  mariadbd "${options[@]}" --bind-address=127.0.0.1 --port=23306 \
    --character-set-server=utf8mb4 --skip-innodb-file-per-table --skip-innodb-doublewrite \
    --socket="$SCRATCH/mariadb.sock" 2>"$SCRATCH/mariadb.log" &
  STOP+=("kill $! && wait $!")
  MARIADB_URL=mysql://root@127.0.0.1:23306/mysql
  await_server "$MARIADB_URL"
}

# For the newest PostgreSQL from Debian's packages. Without PostGIS, the test of today's Neotoma skips.
install_postgis() {
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || return 0
  local version
  version=$(ls /usr/lib/postgresql | sort -V | tail -n 1)
  [ -e "/usr/share/postgresql/$version/extension/postgis.control" ] ||
    apt_install "postgresql-$version-postgis-3" "postgresql-$version-postgis-3-scripts" ||
    echo "SKIPPED: the test of today's Neotoma, since PostGIS could not be installed"
}

start_postgres() {
  [ -z "${POSTGRES_URL:-}" ] || return 0
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql
  install_postgis
  local bin data="$SCRATCH/postgres" as=(env -C /)
  bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  mkdir "$data"
  # PostgreSQL refuses to run as root.
  if [ "$(id -u)" = 0 ]; then
    chown postgres "$data"
    as+=(runuser -u postgres --)
  fi
  "${as[@]}" "$bin/initdb" -D "$data" -U postgres -A trust -E UTF8 >/dev/null
  "${as[@]}" "$bin/pg_ctl" -D "$data" -l "$data/log" -o "-h 127.0.0.1 -p 25432 -k $data -F -c jit=off" start >/dev/null
  STOP+=("${as[*]} $bin/pg_ctl -D $data -m immediate stop >/dev/null")
  POSTGRES_URL=postgres://postgres@127.0.0.1:25432/postgres
  await_server "$POSTGRES_URL"
}
