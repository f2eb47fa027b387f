# Checks the proof, and builds the program extracted from it.
# On Debian or Ubuntu: apt-get install --no-install-recommends coq libzarith-ocaml-dev make

# In the order in which they depend on each other.
PROOFS = Statement.v Table.v Checker.v Orders.v Lookups.v Bound.v Costs.v Soundness.v

certsolve-check-verified: build/verified.ml json.ml main.ml abort.c
	cp json.ml main.ml abort.c build
	cd build && ocamlfind ocamlopt -w -a -package zarith,unix -linkpkg \
		verified.mli verified.ml json.ml main.ml abort.c -o ../$@

build/verified.ml: $(PROOFS) Theorem.v Extract.v
	rm -rf build certsolve-check-verified && mkdir build && cp $^ build
	cd build && for file in $(PROOFS); do coqc $$file || exit 1; done
	cd build && coqc Theorem.v > assumptions.txt; cat assumptions.txt
	test "$$(cat build/assumptions.txt)" = "Closed under the global context"
	cd build && coqc -w -extraction Extract.v

clean:
	rm -rf build certsolve-check-verified

.PHONY: clean
.DELETE_ON_ERROR:
