(** The lower bound: whatever the proof's rules accept, any order pays. *)

From Coq Require Import ZArith List Bool Lia.
Require Import Statement Table Checker Orders Lookups.
Import ListNotations.
Open Scope Z_scope.

(** The sum of f over the keys of K that an order pays. *)
Fixpoint paid (pos : Z -> Z) (K : list pair) (f : pair -> Z) : Z :=
  match K with [] => 0 | p :: K => (if pays pos p then f p else 0) + paid pos K f end.

Lemma paid_le pos K f g : (forall p, f p <= g p) -> paid pos K f <= paid pos K g.
Proof. intros H. induction K as [|p K]; cbn; [|specialize (H p); destruct (pays pos p)]; lia. Qed.

Lemma paid_plus pos K f g : paid pos K (fun p => f p + g p) = paid pos K f + paid pos K g.
Proof. induction K as [|p K]; cbn; [|destruct (pays pos p)]; lia. Qed.

Lemma paid_times pos K d f : paid pos K (fun p => d * f p) = d * paid pos K f.
Proof. induction K as [|p K]; cbn; [|destruct (pays pos p)]; lia. Qed.

Lemma paid_zero pos K f : (forall p, f p = 0) -> paid pos K f = 0.
Proof. intros H. induction K as [|p K]; cbn; [|rewrite H; destruct (pays pos p)]; lia. Qed.

Lemma paid_more pos K f g p k : (forall q, f q <= g q) ->
  In p K -> pays pos p = true -> f p + k <= g p -> paid pos K f + k <= paid pos K g.
Proof.
  intros H found back more. induction K as [|q K IH]; cbn; [contradiction|]. destruct found as [->|found].
  - rewrite back. pose proof (paid_le pos K f g H). lia.
  - specialize (IH found). specialize (H q). destruct (pays pos q); lia.
Qed.

Lemma pays_pair pos u v : 0 <= v -> pays pos (u, v) = (pos v <? pos u).
Proof. intros H. unfold pays. cbn [fst snd]. destruct (Z.ltb_spec v 0); [lia | reflexivity]. Qed.

Lemma pays_lead pos u v : 0 <= v -> pays pos (lead (u, v)) = (pos u =? pos v).
Proof.
  intros H. unfold pays, lead. cbn [fst snd]. destruct (Z.ltb_spec (-1 - v) 0); [|lia].
  now replace (-1 - (-1 - v)) with v by lia.
Qed.

Section OneOrder.
  Variables (pos : Z -> Z) (K : list pair) (n : Z) (is_strict : bool).
  Hypothesis no_ties : is_strict = true -> forall u v, 0 <= u < n -> 0 <= v < n -> pos u = pos v -> u = v.

  (** The order is in the case whose free keys these are. *)
  Definition obeys (free : table) : Prop := forall p, has free p = true -> pays pos p = false.
  (** Capacities are never negative, and only the keys of K have any. *)
  Definition on_arcs (f : pair -> Z) : Prop := forall p, 0 <= f p /\ (0 < f p -> In p K).
  Definition fits (load : table) (capacity : pair -> Z) : Prop := forall p, 0 <= get load p <= capacity p.

  Lemma add_pair_spec free capacity k load p load' : 1 <= k -> fits load capacity ->
    add_pair free capacity k load p = Some load' ->
    fits load' capacity /\ (forall q, get load q <= get load' q) /\
    (has free p = false -> get load p + k <= get load' p).
  Proof.
    unfold add_pair, fits. intros ? ok run. open_checks; injection run as <-.
    - repeat split; try apply ok; [lia | discriminate].
    - apply Z.leb_le in Heqb0. pose proof (ok p). split; [|split].
      + intros q. rewrite get_set. destruct (pair_dec p q) as [<-|]; [lia | apply ok].
      + intros q. rewrite get_set. destruct (pair_dec p q) as [<-|]; lia.
      + rewrite get_set. destruct (pair_dec p p); [lia | tauto].
  Qed.

  Lemma add_walk_spec free capacity k final rest : 1 <= k -> forall load u load', fits load capacity ->
    add_walk free capacity k load u rest final = Some load' ->
    fits load' capacity /\ (forall q, get load q <= get load' q) /\
    (forall p, In p (walk u rest final) -> has free p = false -> get load p + k <= get load' p).
  Proof.
    intros positive. induction rest as [|v rest IH]; cbn [add_walk walk In]; intros load u load' ok run.
    - apply add_pair_spec in run as (? & ? & ?); auto. split; [|split]; auto. now intros p [<-|[]].
    - destruct (add_pair free capacity k load (u, v)) as [middle|] eqn:first; [|discriminate].
      apply add_pair_spec in first as (ok' & grew & here); auto.
      apply IH in run as (? & grew' & later); auto. split; [assumption|]. split.
      + intros q. specialize (grew q). specialize (grew' q). lia.
      + intros p on priced. specialize (grew p). specialize (grew' p).
        destruct on as [<-|on]; [specialize (here priced) | specialize (later p on priced)]; lia.
  Qed.

  (** The order pays for a pair of each cycle or for its lead. That key is not free, so it bears the cycle. *)
  Lemma add_cycles_spec allowed free capacity cs : obeys free -> on_arcs capacity ->
    (forall v, allowed v = true -> 0 <= v < n) ->
    forall ks size load size' load', fits load capacity -> size <= paid pos K (get load) ->
    add_cycles allowed free capacity cs ks size load = Some (size', load') ->
    fits load' capacity /\ size' <= paid pos K (get load').
  Proof.
    intros obeyed arcs_only in_range.
    induction cs as [|[|u rest] cs IH]; intros [|k ks] size load size' load' ok so_far run;
      cbn [add_cycles] in run; try discriminate.
    - injection run as <- <-. auto.
    - destruct (_ && _) eqn:checks; [|discriminate]. rewrite !andb_true_iff, forallb_forall in checks.
      destruct checks as [[positive%number_least named] _].
      destruct (add_pair _ _ _ _ _) as [middle|] eqn:first; [|discriminate].
      destruct (add_walk _ _ _ _ _ _ _) as [last|] eqn:second; [|discriminate].
      apply add_pair_spec in first as (ok1 & grew1 & led); auto.
      apply add_walk_spec in second as (ok2 & grew2 & along); auto.
      apply IH in run; auto.
      assert (exists p, pays pos p = true /\ (has free p = false -> get load p + k <= get last p)) as (p & due & bore).
      { destruct (walk_rises_or_starts_level pos u rest) as [tie|([a b] & on & up)].
        - exists (lead (u, hd u rest)). split.
          + rewrite pays_lead; [now apply Z.eqb_eq|]. apply in_range, named. destruct rest; cbn; auto.
          + intros H%led. specialize (grew2 (lead (u, hd u rest))). lia.
        - exists (a, b). split.
          + rewrite pays_pair; [now apply Z.ltb_lt|]. apply in_range, named, (walk_heads _ _ _ _ on).
          + intros H%(along _ on). specialize (grew1 (a, b)). lia. }
      assert (priced : has free p = false).
      { destruct (has free p) eqn:is_free; [apply obeyed in is_free; congruence | reflexivity]. }
      specialize (bore priced).
      assert (found : In p K). { apply arcs_only. specialize (ok p). specialize (ok2 p). lia. }
      pose proof (paid_more pos K _ _ p k (fun q => Z.le_trans _ _ _ (grew1 q) (grew2 q)) found due bore). lia.
  Qed.

  Lemma packing_spec allowed free capacity p size load : obeys free -> on_arcs capacity ->
    (forall v, allowed v = true -> 0 <= v < n) -> check_packing allowed free capacity p = Some (size, load) ->
    fits load capacity /\ size <= paid pos K (get load).
  Proof.
    intros obeyed arcs_only in_range. apply add_cycles_spec; auto.
    - intros q. rewrite get_empty. destruct (arcs_only q). lia.
    - rewrite paid_zero; [lia | apply get_empty].
  Qed.

  (** Costs are whole, so a leaf may round up. *)
  Lemma leaf_spec own free residual d p size load : obeys free -> on_arcs residual -> 1 <= d ->
    (forall v, inside own v = true -> 0 <= v < n) ->
    check_packing (inside own) free (fun q => d * restricted own residual q) p = Some (size, load) ->
    (size + d - 1) / d <= paid pos K (restricted own residual).
  Proof.
    intros obeyed arcs_only ? in_range run. apply packing_spec in run as [ok enough]; auto.
    - pose proof (paid_le pos K _ _ (fun q => proj2 (ok q))) as within. rewrite paid_times in within.
      apply Z.lt_succ_r, Z.div_lt_upper_bound; lia.
    - intros q. unfold restricted. destruct (arcs_only q) as [? found].
      destruct (inside own (fst q)); split; try nia. intros. apply found. nia.
  Qed.

  Lemma obeys_set free p : obeys free -> pays pos p = false -> obeys (set free p 0).
  Proof. intros obeyed ? q. rewrite has_set. destruct (pair_dec p q) as [<-|]; auto. Qed.

  Lemma obeys_above free u v : obeys free -> 0 <= v -> pos u < pos v -> obeys (assume_above free (u, v)).
  Proof.
    intros. repeat apply obeys_set; auto.
    - rewrite pays_pair by assumption. apply Z.ltb_ge. lia.
    - rewrite pays_lead by assumption. apply Z.eqb_neq. lia.
  Qed.

  Lemma obeys_a_case free u v : obeys free -> 0 <= u < n -> 0 <= v < n -> u <> v ->
    obeys (assume_above free (u, v)) \/ obeys (otherwise is_strict free u v).
  Proof.
    intros obeyed Hu Hv differ. destruct (Z_lt_le_dec (pos u) (pos v)); [left; now apply obeys_above | right].
    unfold otherwise. destruct is_strict.
    - specialize (no_ties eq_refl u v Hu Hv). apply obeys_above; [assumption | lia..].
    - apply obeys_set; [assumption|]. rewrite pays_pair by lia. now apply Z.ltb_ge.
  Qed.

  (** At every step, the order's own leaf has been passed, or the order is in a case still to come. *)
  Lemma steps_spec own residual ss : on_arcs residual -> (forall v, inside own v = true -> 0 <= v < n) ->
    forall cases least proved, check_steps is_strict own residual ss cases least = Some proved ->
    (exists b, least = Some b /\ b <= paid pos K (restricted own residual)) \/ Exists obeys cases ->
    proved <= paid pos K (restricted own residual).
  Proof.
    intros arcs_only in_range.
    induction ss as [|[[u v]|p d] ss IH]; intros [|free cases] least proved run state;
      cbn [check_steps] in run; try discriminate.
    - destruct state as [(b & -> & ?)|none]; [congruence | inversion none].
    - unfold both in run. cbn [fst snd] in run. open_checks. apply (IH _ _ _ run).
      destruct state as [|[obeyed|later]%Exists_cons]; auto. right.
      destruct (obeys_a_case free u v); auto. now apply Z.eqb_neq.
    - destruct (number 1 d) eqn:positive; [apply number_least in positive | discriminate].
      destruct (check_packing _ _ _ p) as [[size load]|] eqn:leaf; [|discriminate].
      apply (IH _ _ _ run). destruct state as [(b & -> & ?)|[obeyed|later]%Exists_cons]; auto.
      + left. eexists. split; [reflexivity | lia].
      + left. eexists. split; [reflexivity|]. apply leaf_spec in leaf; auto. destruct least; lia.
  Qed.

  (** Parts share no vertex, so what they prove adds up. *)
  Lemma parts_spec free residual base ps : obeys free -> on_arcs residual ->
    forall taken sum bound, check_parts is_strict n free residual ps taken sum = Some bound ->
    sum <= base + paid pos K (restricted taken residual) -> bound <= base + paid pos K residual.
  Proof.
    intros obeyed arcs_only. induction ps as [|p ps IH]; cbn [check_parts]; intros taken sum bound run so_far.
    - injection run as <-. enough (paid pos K (restricted taken residual) <= paid pos K residual) by lia.
      apply paid_le. intros q. unfold restricted. destruct (arcs_only q), (inside taken (fst q)); lia.
    - destruct (forallb _ _) eqn:in_range; [|discriminate].
      destruct (index _ 0 empty) as [own|] eqn:Hown; [|discriminate].
      destruct (index _ 0 taken) as [taken'|] eqn:Htaken; [|discriminate].
      destruct (check_steps _ _ _ _ _ _) as [proved|] eqn:tree; [|discriminate].
      apply (IH _ _ _ run). apply steps_spec in tree; auto.
      + enough (paid pos K (restricted taken residual) + paid pos K (restricted own residual)
                <= paid pos K (restricted taken' residual)) by lia.
        rewrite <- paid_plus. apply paid_le. intros q. unfold restricted.
        apply (index_inside _ _ _ _ (fst q)) in Hown, Htaken. destruct (in_dec _ _ _).
        * destruct Hown as [_ ->], Htaken as [-> ->]. lia.
        * rewrite Hown, Htaken. unfold inside at 2. rewrite has_empty. lia.
      + intros v is_own. apply (index_inside _ _ _ _ v) in Hown. destruct (in_dec _ _ _).
        * apply below_spec. rewrite forallb_forall in in_range. auto.
        * rewrite Hown in is_own. unfold inside in is_own. now rewrite has_empty in is_own.
  Qed.

  Lemma bound_spec c bound : strict c = is_strict -> on_arcs (get (capacities (charges c))) ->
    (forall p, In p (required c) -> 0 <= snd p /\ pos (fst p) < pos (snd p)) ->
    proved_bound c n = Some bound -> bound <= paid pos K (get (capacities (charges c))).
  Proof.
    unfold proved_bound. intros ->. generalize (capacities (charges c)). intros weights arcs_only respected run.
    set (free := fold_left _ _ _) in run.
    assert (obeyed : obeys free).
    { assert (start : obeys empty) by (intros p; now rewrite has_empty). clear run. subst free.
      revert start. generalize empty. induction (required c) as [|[u v] ps IH]; cbn [fold_left In] in *; auto.
      intros t start. apply IH; auto. destruct (respected (u, v)); auto using obeys_above. }
    destruct (check_packing _ _ _ _) as [[size load]|] eqn:top; [|discriminate].
    apply packing_spec in top as [ok enough]; auto; [|apply below_spec].
    apply (parts_spec _ _ size) in run; auto.
    - enough (paid pos K (get load) + paid pos K (fun p => get weights p - get load p)
              <= paid pos K (get weights)) by lia.
      rewrite <- paid_plus. apply paid_le. lia.
    - intros p. specialize (ok p). split; [lia|]. intros. apply arcs_only. lia.
    - rewrite paid_zero; [lia|]. intros p. unfold restricted, inside. now rewrite has_empty.
  Qed.
End OneOrder.
