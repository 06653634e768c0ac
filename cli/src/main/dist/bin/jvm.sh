# How Sparsefold's JVM is started. Both Unix launchers source this file.

# Replaces the shell by the JVM, so that signals reach it. Usage: launch CLASS_PATH ARGUMENT...
launch() {
  local classes=$1 java=java
  shift
  [ -z "${JAVA_HOME:-}" ] || java=$JAVA_HOME/bin/java
  if ! command -v "$java" >/dev/null; then
    echo "sparsefold: cannot find $java: install Java 17 or later, or correct JAVA_HOME" >&2
    exit 2
  fi

  local flags=(
    --add-modules=jdk.incubator.vector
    -XX:ObjectAlignmentInBytes=64 # Rows start at the same place in a cache line.
    -Xshare:off                   # The JDK's class archive is made for another alignment.
    -XX:MaxRAMPercentage=70
    --enable-native-access=ALL-UNNAMED
    -Dsun.misc.unsafe.memory.access=allow
    --add-opens=java.base/java.io=ALL-UNNAMED -Dsparsefold.stderr=3 # See Terminal.java.
  )
  if [ -t 2 ] && [ "${TERM:-}" != dumb ]; then
    flags+=(-Dsparsefold.interactive=true)
  fi
  # In the C locale, Java cannot open a file with an accent in its name.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) [ "$(uname)" != Linux ] || export LC_ALL=C.UTF-8 ;;
  esac

  set -f # JAVA_OPTS is split into words, but is no pattern.
  exec 3>&2
  exec "$java" "${flags[@]}" ${JAVA_OPTS:-} -cp "$classes" io.sparsefold.cli.Main "$@" \
    2> >(trap '' INT TERM; exec grep --line-buffered -v '^WARNING: Using incubator modules' >&3)
}
