(** The theorem. The build fails unless the last line prints "Closed under the global context". *)

Require Statement Checker Soundness.

Theorem checker_is_sound : Statement.sound Checker.accepts.
Proof. exact Soundness.accepted_is_true. Qed.

Print Assumptions checker_is_sound.
