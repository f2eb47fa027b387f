(** Cycles and orders: a cycle has a backward pair, and a digraph without a cycle has an order. *)

From Coq Require Import ZArith List Bool Lia Relations.
Require Import Statement.
Import ListNotations.
Open Scope Z_scope.

(** An order is given by a height for each vertex, the best being the least. *)
Definition against (pos : Z -> Z) (p : pair) : bool := pos (snd p) <=? pos (fst p).

Lemma walk_goes_back pos rest : forall u final,
  pos final <= pos u -> exists p, In p (walk u rest final) /\ against pos p = true.
Proof.
  induction rest as [|v rest IH]; intros u final H; cbn.
  - exists (u, final). split; [auto | now apply Z.leb_le].
  - destruct (Z_le_gt_dec (pos v) (pos u)).
    + exists (u, v). split; [auto | now apply Z.leb_le].
    + destruct (IH v final) as (p & ? & ?); [lia | eauto].
Qed.

(** A walk that ends no lower than it began goes up somewhere, or its first step is level. *)
Lemma walk_rises_or_starts_level pos u rest :
  pos u = pos (hd u rest) \/ exists p, In p (walk u rest u) /\ pos (snd p) < pos (fst p).
Proof.
  assert (rises : forall rest v, pos u < pos v -> exists p, In p (walk v rest u) /\ pos (snd p) < pos (fst p)).
  { clear rest. induction rest as [|x rest IH]; intros v H; cbn [walk In].
    - exists (v, u). auto.
    - destruct (Z_lt_le_dec (pos x) (pos v)); [exists (v, x); auto|].
      destruct (IH x) as (p & ? & ?); [lia | eauto]. }
  destruct rest as [|v rest]; cbn [hd walk In]; [auto|].
  destruct (Z.lt_trichotomy (pos u) (pos v)) as [H|[H|H]]; [right | auto | right; exists (u, v); auto].
  destruct (rises rest v H) as (p & ? & ?). eauto.
Qed.

Lemma walk_heads rest : forall u final p, In p (walk u rest final) -> In (snd p) (final :: rest).
Proof.
  induction rest as [|v rest IH]; cbn [walk In]; intros u final p [<-|H]; cbn [snd]; try tauto.
  apply IH in H. cbn in H. tauto.
Qed.

Lemma place_nonneg r v : 0 <= place r v.
Proof. induction r as [|tier r IH]; cbn [place]; [|destruct (in_dec _ _ _)]; lia. Qed.

Lemma place_injective r u v : (forall tier, In tier r -> length tier = 1%nat) ->
  In u (concat r) -> place r u = place r v -> u = v.
Proof.
  induction r as [|tier r IH]; cbn [place concat In]; [tauto|]. intros single found%in_app_or.
  pose proof (place_nonneg r u). pose proof (place_nonneg r v).
  destruct (in_dec _ u _) as [a|], (in_dec _ v _) as [b|]; intros; try lia.
  - specialize (single tier (or_introl eq_refl)). destruct tier as [|x [|]]; cbn in *; lia.
  - apply IH; [auto | tauto | lia].
Qed.

Lemma walk_suffix a final rest : forall u, In a (u :: rest) -> NoDup (u :: rest) ->
  exists later, NoDup (a :: later) /\ incl (walk a later final) (walk u rest final).
Proof.
  induction rest as [|v rest IH]; intros u [->|found] unique; eauto using incl_refl; [contradiction|].
  inversion unique; subst. destruct (IH v) as (later & ? & ?); auto.
  exists later. split; [assumption | now apply incl_tl].
Qed.

(** A walk can be shortened to one without repeats. *)
Lemma simple_walk (R : Z -> Z -> Prop) a b : clos_trans Z R a b ->
  exists rest, NoDup (a :: rest) /\ forall p, In p (walk a rest b) -> R (fst p) (snd p).
Proof.
  intros H. apply clos_trans_t1n in H. induction H as [a b first | a v b first _ (rest & unique & along)].
  - exists []. split; [repeat constructor; auto | now intros p [<-|[]]].
  - destruct (in_dec Z.eq_dec a (v :: rest)) as [found|new].
    + destruct (walk_suffix a b rest v found unique) as (later & ? & ?). eauto.
    + exists (v :: rest). split; [now constructor | intros p [<-|?]; auto].
Qed.

Lemma greatest (f : Z -> Z) (chosen : Z -> bool) vs : exists top,
  (forall v, In v vs -> chosen v = true -> f v <= top) /\ -1 <= top /\
  (top = -1 \/ exists v, In v vs /\ chosen v = true /\ top = f v).
Proof.
  induction vs as [|x vs (top & above & ? & reached)]; [exists (-1); cbn; intuition lia|].
  destruct (chosen x) eqn:picked; [destruct (Z_le_gt_dec (f x) top)|].
  2: { exists (f x). repeat split; [|lia|right; exists x; cbn; auto].
       intros v [<-|later] Hv; [|specialize (above v later Hv)]; lia. }
  all: exists top; repeat split; [intros v [<-|?] ?; auto; congruence | lia |].
  all: destruct reached as [?|(v & ? & ?)]; [auto | right; exists v; cbn; auto].
Qed.

(** By removing one vertex at a time, with an arc from each of its predecessors to each successor. *)
Lemma topological_order vs : forall R : Z -> Z -> bool,
  (forall v, ~ clos_trans Z (fun a b => R a b = true) v v) ->
  exists pos, (forall v, 0 <= pos v) /\ forall a b, In a vs -> In b vs -> R a b = true -> pos a < pos b.
Proof.
  induction vs as [|x vs IH]; intros R acyclic; [exists (fun _ => 0); cbn; intuition lia|].
  destruct (IH (fun a b => R a b || R a x && R x b)) as (pos & nonneg & rising).
  { intros v loop. apply (acyclic v). revert loop. generalize v at 1 3. intros u loop.
    induction loop as [a b H|]; [|eapply t_trans; eassumption].
    apply orb_true_iff in H as [H|H]; [now apply t_step|].
    apply andb_true_iff in H as [? ?]. apply t_trans with x; now apply t_step. }
  destruct (greatest pos (fun a => R a x) vs) as (top & above & ? & reached).
  exists (fun v => if x =? v then 2 * top + 3 else 2 * pos v + 2). split.
  - intros v. specialize (nonneg v). destruct (x =? v); lia.
  - intros a b Ha Hb arc.
    destruct (Z.eqb_spec x a) as [<-|], (Z.eqb_spec x b) as [<-|].
    + destruct (acyclic x). now apply t_step.
    + destruct Hb as [|Hb]; [contradiction|]. destruct reached as [->|(v & Hv & into & ->)].
      * specialize (nonneg b). lia.
      * specialize (rising v b Hv Hb). rewrite into, arc, orb_true_r in rising. specialize (rising eq_refl). lia.
    + destruct Ha as [|Ha]; [contradiction|]. specialize (above a Ha arc). lia.
    + destruct Ha as [|Ha], Hb as [|Hb]; try contradiction.
      specialize (rising a b Ha Hb). rewrite arc in rising. specialize (rising eq_refl). lia.
Qed.

Definition range (n : Z) : list Z := map Z.of_nat (seq 0 (Z.to_nat n)).

Lemma in_range n v : In v (range n) <-> 0 <= v < n.
Proof.
  unfold range. rewrite in_map_iff. split.
  - intros (k & <- & H). apply in_seq in H. lia.
  - intros H. exists (Z.to_nat v). rewrite in_seq. lia.
Qed.

Lemma among_spec F p : among F p = true <-> In p F.
Proof.
  unfold among. rewrite existsb_exists. split.
  - intros (q & ? & H). apply andb_true_iff in H as [a%Z.eqb_eq b%Z.eqb_eq].
    destruct p, q. cbn in a, b. now subst.
  - exists p. now rewrite !Z.eqb_refl.
Qed.

(** A set of arcs that meets all cycles holds the backward arcs of some order without ties. *)
Lemma order_from_feedback c F : meets_all_cycles c F -> exists pos,
  (forall u v, is_vertex c u -> is_vertex c v -> pos u = pos v -> u = v) /\
  forall p, In p (map fst (arcs c)) -> is_vertex c (fst p) -> is_vertex c (snd p) ->
    against pos p = true -> among F p = true.
Proof.
  intros meets. unfold is_vertex. set (n := Zlength (names c)).
  destruct (topological_order (range n) (fun a b => among (map fst (arcs c)) (a, b) && negb (among F (a, b))))
    as (pos & _ & rising).
  { intros v (rest & unique & along)%simple_walk. destruct (meets v rest) as ([a b] & on & deleted).
    - split; [assumption|]. intros [a b] [? _]%along%andb_true_iff. now apply among_spec.
    - apply along, andb_true_iff in on as [_ kept]. apply among_spec in deleted.
      cbn [fst snd] in kept. now rewrite deleted in kept. }
  exists (fun v => pos v * n + v). split.
  - intros u v ? ? ?. destruct (Z.lt_trichotomy (pos u) (pos v)) as [|[|]]; nia.
  - intros [a b] arc%among_spec Ha Hb back%Z.leb_le. cbn [fst snd] in *.
    specialize (rising a b). rewrite !in_range, arc in rising.
    destruct (among F (a, b)); [reflexivity|]. specialize (rising Ha Hb eq_refl). nia.
Qed.
