# How Sparsefold's JVM is started. The Unix scripts source this file.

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

# Sets jvm to the java command and our flags.
choose_jvm() {
  local java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  if ! command -v "$java" >/dev/null; then
    echo "sparsefold: cannot find $java: install Java 17 or later, or correct JAVA_HOME" >&2
    exit 2
  fi
  jvm=("$java" "@${BASH_SOURCE[0]%/*}/jvm.options")
  ! early_skylake /proc/cpuinfo || jvm+=(-XX:UseAVX=3)
  # Streamed rows then reuse the same memory. Fresh pages cost more than reading the file does.
  # And a job that nobody interacts with has no use for G1's short pauses, which cost it a tenth.
  [[ "${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" =~ -Xm[xn]|Use[A-Za-z1]+GC ]] ||
    jvm+=(-XX:MaxNewSize=64m -XX:+UseParallelGC)
}

# Makes the class-data archive, from which the JVM starts faster, of the classes that a tiny job
# loads. Usage: make_archive CLASS_PATH ARCHIVE
make_archive() (
  choose_jvm
  scratch=$(mktemp -d "$2.XXXXXX") || exit
  trap 'rm -r "$scratch"' EXIT
  cd "$scratch" || exit
  awk 'BEGIN { for (i = 0; i < 400; i++) printf "%f%s", rand(), i % 4 == 3 ? "\n" : "," }' >rows.csv
  for job in "train rows.csv -o model.sfm --epochs 1" \
    "encode model.sfm rows.csv -o codes.csv --reconstruction rows.npy" \
    "encode model.sfm rows.npy -o codes.npz"; do
    "${jvm[@]}" -Xshare:off -XX:DumpLoadedClassList=loaded -cp "$1" io.sparsefold.cli.Main $job || exit
    # Jobs that train are long anyway, so their libraries stay out. Ids hold only within one run.
    sed -E '/^@cp | source: /d; /org\/(nd4j|deeplearning4j|bytedeco)/d; s/ id: [0-9]+$//' loaded >>all
  done
  awk '!seen[$0]++' all >classes
  "${jvm[@]}" --add-modules=jdk.incubator.vector -Xshare:dump -XX:SharedClassListFile=classes \
    -XX:SharedArchiveFile=archive -cp "$1" && mv -f archive "$2"
)

# Replaces the shell by the JVM, so that signals reach it. Usage: launch CLASS_PATH ARCHIVE ARGUMENT...
launch() {
  local classes=$1 archive=$2
  shift 2
  choose_jvm
  # The JDK's own archive is made for another alignment. The JVM checks ours, and starts without it
  # if it is stale or damaged.
  if [ -s "$archive" ]; then
    jvm+=(-XX:+VerifySharedSpaces -XX:SharedArchiveFile="$archive")
  else
    jvm+=(-Xshare:off)
  fi
  if [ -t 2 ] && [ "${TERM:-}" != dumb ]; then
    jvm+=(-Dsparsefold.interactive=true)
  fi
  # In the C locale, Java cannot open a file with an accent in its name.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) [ "$(uname)" != Linux ] || export LC_ALL=C.UTF-8 ;;
  esac

  set -f # JAVA_OPTS is split into words, but is no pattern.
  exec "${jvm[@]}" ${JAVA_OPTS:-} -cp "$classes" io.sparsefold.cli.Main "$@"
}
