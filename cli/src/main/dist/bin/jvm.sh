# How Sparsefold's JVM is started. Both Unix launchers source this file.

# Whether a cpuinfo file describes an early Skylake server. The JVM keeps to AVX2 there, though the
# kernels are faster with AVX-512.
early_skylake() {
  [ -r "$1" ] && awk -F '[ \t]*: *' '
    $0 == "" { exit }
    { cpu[$1] = $2 }
    END {
      exit !(cpu["vendor_id"] == "GenuineIntel" && cpu["cpu family"] == 6 && cpu["model"] == 85 &&
        cpu["stepping"] ~ /^[0-4]$/ && cpu["flags"] ~ /avx512f/)
    }' "$1"
}

# Prints the folder for the class-data archive of one JVM and one build, or fails if there can be
# none. It is in the user's cache, since the installation may be read-only.
# Usage: archive_folder JAVA CLASS_PATH
archive_folder() {
  local cache=${SPARSEFOLD_CACHE:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/sparsefold} files place build
  case $cache in /.cache/* | *:* | [!/]*) return 1 ;; esac # No home, a path list, or "off".
  IFS=: read -r -a files <<<"$2"
  case $2 in *'/*') files=("${2%/*}"/*.jar) ;; esac
  place=$(cksum <<<"$1 ${files[0]%/*}")
  files+=("$1")
  build=$(
    export LC_ALL=C TZ=UTC0
    { ls -dlLn --full-time "${files[@]}" || ls -dlLnT "${files[@]}"; } | cksum # GNU, or BSD.
  )
  local folder=$cache/classes-${place%% *}-${build%% *}
  [ -d "$folder" ] || (umask 077 && mkdir -p "$folder") || return 1
  [ -O "$cache" ] && [ -O "$folder" ] && [ -w "$folder" ] || return 1 # The JVM runs what is in it.
  echo "$folder"
}

# After a run that loaded many classes from outside the archive, makes it anew with those too.
# Usage: refresh_archive FOLDER LOADED_CLASSES JAVA FLAG...
refresh_archive() {
  local folder=$1 loaded=$2 known=$1/classes.txt wanted=$2.all
  shift 2
  touch "$known"
  # The last line may be cut short. Jobs that train are long anyway, so their libraries stay out.
  # Newer JDKs add @cp lines, which differ from run to run and would never stop counting as new.
  sed -E '$d; /^@cp | source: /d; /org\/(nd4j|deeplearning4j|bytedeco)/d; s/ id: [0-9]+$//' "$loaded" |
    cat "$known" - | awk '!seen[$0]++' >"$wanted"
  find "$folder" -type f ! -name 'classes.*' -mmin +60 -delete # What killed runs left behind.
  # One process makes the archive. After a failure its lock stays, and stops retries for that hour.
  if [ $(($(wc -l <"$wanted") - $(wc -l <"$known"))) -gt 100 ] && (set -C && : >"$folder/lock"); then
    nice -n 19 "$@" -Xshare:dump -XX:SharedClassListFile="$wanted" \
      -XX:SharedArchiveFile="$loaded.jsa" -XX:ErrorFile="$loaded.log" &&
      mv -f "$loaded.jsa" "$folder/classes.jsa" && mv -f "$wanted" "$known" && rm "$folder/lock"
    # Archives of this installation's earlier builds, and any that were not used for a month.
    find "${folder%/*}" -maxdepth 1 -type d -name 'classes-[0-9]*-[0-9]*' ! -name "${folder##*/}" \
      \( -name "$(basename "${folder%-*}")-*" -o -mtime +30 \) -exec rm -rf {} +
  fi
  rm -f "$loaded" "$loaded.jsa" "$wanted"
}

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
    -XX:MaxRAMPercentage=70
    --enable-native-access=ALL-UNNAMED
    -Dsun.misc.unsafe.memory.access=allow
    '-Djava.util.logging.SimpleFormatter.format=note: %5$s%n' # The kernels log a slow JVM.
    --add-opens=java.base/java.io=ALL-UNNAMED -Dsparsefold.stderr=3 # See Terminal.java.
  )
  ! early_skylake /proc/cpuinfo || flags+=(-XX:UseAVX=3)
  # Streamed rows then reuse the same memory. Fresh pages cost more than reading the file does.
  [[ ${JAVA_OPTS:-} == *-Xm[xn]* ]] || flags+=(-XX:MaxNewSize=64m)

  # The JDK's own class archive is made for another alignment. The JVM checks ours, and starts
  # without it if it is stale or damaged; its warning about that would go to standard output.
  local archive sharing=(-Xshare:off)
  archive=$(archive_folder "$(command -v "$java")" "$classes" 2>/dev/null) || archive=
  if [ -n "$archive" ] && [ -f "$archive/classes.jsa" ]; then
    sharing=(-Xlog:disable -XX:+VerifySharedSpaces -XX:SharedArchiveFile="$archive/classes.jsa")
  fi
  local loaded=$archive/run-$$-$RANDOM
  [ -z "$archive" ] || sharing+=(-XX:DumpLoadedClassList="$loaded")

  if [ -t 2 ] && [ "${TERM:-}" != dumb ]; then
    flags+=(-Dsparsefold.interactive=true)
  fi
  # In the C locale, Java cannot open a file with an accent in its name.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) [ "$(uname)" != Linux ] || export LC_ALL=C.UTF-8 ;;
  esac

  set -f # JAVA_OPTS is split into words, but is no pattern.
  exec 3>&2
  exec "$java" "${flags[@]}" "${sharing[@]}" ${JAVA_OPTS:-} -cp "$classes" \
    io.sparsefold.cli.Main "$@" 2> >(
      trap '' INT TERM
      grep --line-buffered -v '^WARNING: Using incubator modules' >&3 || true
      # The JVM has ended. Nobody must wait for what follows.
      trap - INT TERM
      set +e
      exec </dev/null >/dev/null 2>&1 3>&-
      [ -z "$archive" ] || refresh_archive "$archive" "$loaded" "$java" "${flags[@]}" -cp "$classes"
    )
}
