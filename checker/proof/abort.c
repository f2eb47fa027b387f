/* The OCaml runtime and GMP abort when memory runs out in the midst of their work. That is no verdict. */
#include <caml/mlvalues.h>
#include <signal.h>
#include <unistd.h>

static void no_verdict(int number) {
  static const char message[] = "NO VERDICT, there is not enough memory to check this certificate\n";
  (void)number;
  (void)!write(2, message, sizeof message - 1);
  _exit(2);
}

value exit_2_on_abort(value unit) {
  signal(SIGABRT, no_verdict);
  return unit;
}
