# E-values. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046

# alarm FLAG...: prints the number of the row at which dm-evalue stops on stdin, or 0.
alarm() { { dm-evalue -q --stop "$@" || [ $? = 3 ]; } | awk '$6 == 1 { at = NR - 1 } END { print at + 0 }'; }

# within FIRST: summarizes alarms, of which those in the 100 rows after FIRST are hits.
within() {
  awk -v first="$1" '$1 > first && $1 <= first + 100 { hits++; sum += $1 - first } $1 && $1 <= first { early++ }
    END { printf "%d of %d%s%s\n", hits, NR - early, hits ? sprintf(", after %.0f rows", sum / hits) : "", early ? "; " early " more had a false alarm first" : "" }'
}

title 'Power: alarms within 100 rows, with 2000 features, α0 4700, depth 2000 and level 0.05'
heading Change 'Null rows before it' '`mixture`' '`split`, the paper'"'"'s'
dm-sim --rows 1 --cols 2000 --alpha0 inf --depth 1e12 >shares.tsv
dm-fit --alpha0 4700 shares.tsv >null.model
dm-fit --alpha0 2350 shares.tsv >halved.model
awk '{ printf "%s %s %.0f\n", $1, $2, $2 % 10 ? $3 : 2 * $3 }' shares.tsv | dm-fit --alpha0 4700 >doubled.model
for change in doubled halved; do
  for before in 0 1000; do
    for seed in $(seq 40); do
      [ $before = 0 ] || dm-sim -m null.model --rows $before --depth 2000 --seed "$seed" --to dmb >stream.dmb
      [ $before != 0 ] || : >stream.dmb
      dm-sim -m $change.model --rows 100 --first-row 2000 --depth 2000 --seed "$seed" --to dmb >>stream.dmb
      echo "$(alarm -m null.model <stream.dmb) $(alarm -m null.model --method split <stream.dmb)"
    done >alarms
    row "$([ $change = doubled ] && echo 'a tenth of the features doubled' || echo 'α0 halved')" $before \
      "$(cut -d' ' -f1 alarms | within $before)" "$(cut -d' ' -f2 alarms | within $before)"
  done
done

title 'False alarms at level 0.05 in 1000 null streams of 100 rows (20 features, α0 50, depth 200)'
heading '`mixture`' '`split`' '`--calibrate`, 50 reference rows'
dm-sim --rows 1 --cols 20 --skew 0.5 --alpha0 inf --depth 1e9 | dm-fit --alpha0 50 >null.model
for seed in $(seq 1000); do
  dm-sim -m null.model --rows 100 --depth 200 --seed "$seed" >stream.tsv
  dm-sim -m null.model --rows 50 --first-row 101 --depth 200 --seed "$seed" >reference.tsv
  for flags in '' '--method split' '--calibrate reference.tsv'; do
    # shellcheck disable=SC2086
    alarm -m null.model --seed "$seed" $flags <stream.tsv
  done | paste -s -
done >alarms
row $(awk '{ for (i = 1; i <= 3; i++) n[i] += $i > 0 } END { print n[1] + 0, n[2] + 0, n[3] + 0 }' alarms)

if [ -n "$data" ]; then
  title 'PBMC 3k with CD4 T cells as model (half) and reference (a quarter): the row of the alarm, over 10 seeds'
  heading 'Tested cells, shuffled' '`--calibrate`' '`mixture` alone' '`split`'
  cells 'CD4 T' >t.tsv
  for type in B NK Mono; do cells $type >$type.tsv; done
  for seed in $(seq 10); do
    dm-split t.tsv --seed "$seed" --fraction 0.5,0.25 --train train.dmb --validate reference.dmb --test T.tsv
    dm-fit train.dmb >t.model
    for type in T B NK Mono; do
      shuffled "$seed" <$type.tsv >stream.tsv
      echo "$(alarm -m t.model --calibrate reference.dmb <stream.tsv) $(alarm -m t.model <stream.tsv) $(alarm -m t.model --method split <stream.tsv)" >>$type.alarms
    done
  done
  span() { awk -v at="$1" '$at { n++; if (!low || $at < low) low = $at; if ($at > high) high = $at } END { print n ? low " to " high (n < NR ? ", in " n " runs" : "") : "none" }' "$2.alarms"; }
  for type in T B NK Mono; do
    row "$([ $type = T ] && echo 'held-out CD4 T' || echo $type)" "$(span 1 $type)" "$(span 2 $type)" "$(span 3 $type)"
  done
fi
