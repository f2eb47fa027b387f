(** The checker as OCaml. Both mappings come with Coq: booleans and lists to OCaml's, and Z to Zarith. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
Require Checker.

Extraction Blacklist List String.
Extraction "verified.ml" Checker.accepts Checker.broken_rule.
