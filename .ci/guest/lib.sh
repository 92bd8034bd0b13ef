# For the cases, which run in the guest's busybox shell, in /tmp. The guest itself defines:
#   ls_ ARGUMENTS   runs lensscanner, and leaves its output in /tmp/out.txt and its exit status in $e
#   load MODULE     loads a kernel module
#   say TEXT        prints a heading

# check NAME COMMAND...
check() {
  name=$1
  shift
  if "$@"; then echo "PASS $name"; else echo "FAIL $name"; fi
}

says() { grep -Eq "$1" /tmp/out.txt; }

# Waits up to five minutes for a command to succeed.
await() {
  for _ in $(seq 1500); do
    "$@" 2> /dev/null && return
    sleep 0.2
  done
  return 1
}
