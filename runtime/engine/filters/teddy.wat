;; Finds the positions in a text where one of some four-byte fingerprints may start, sixteen positions at a time.
;;
;; The fingerprints are dealt into eight buckets, one for each bit of a byte. Each of the four bytes has two tables of
;; sixteen entries, which give the buckets that allow each value of its low and of its high nibble. A position passes if
;; some bucket allows all eight nibbles. teddy.ts fills the tables, and lays out the memory.
(module
  (memory (export "memory") 1)

  ;; The tables lie at address 0. The text lies between $text and $end, and is read up to 18 bytes further.
  ;; The positions that pass go to $positions, as 16-bit offsets from $text. Returns the address after the last.
  (func (export "scan") (param $text i32) (param $end i32) (param $positions i32) (result i32)
    (local $at i32) (local $passed i32) (local $bytes v128) (local $buckets v128) (local $nibble v128)
    (local.set $nibble (i8x16.splat (i32.const 15)))
    (local.set $at (local.get $text))

    (loop $blocks
      ;; Four times the same step, because V8 does not inline calls between WebAssembly functions.
      (local.set $bytes (v128.load offset=0 (local.get $at)))
      (i8x16.swizzle (v128.load (i32.const 0)) (v128.and (local.get $bytes) (local.get $nibble)))
      (i8x16.swizzle (v128.load (i32.const 16)) (v128.and (i16x8.shr_u (local.get $bytes) (i32.const 4)) (local.get $nibble)))
      (local.set $bytes (v128.load offset=1 (local.get $at)))
      (i8x16.swizzle (v128.load (i32.const 32)) (v128.and (local.get $bytes) (local.get $nibble)))
      (i8x16.swizzle (v128.load (i32.const 48)) (v128.and (i16x8.shr_u (local.get $bytes) (i32.const 4)) (local.get $nibble)))
      (local.set $buckets (v128.and (v128.and (v128.and))))
      (local.set $bytes (v128.load offset=2 (local.get $at)))
      (i8x16.swizzle (v128.load (i32.const 64)) (v128.and (local.get $bytes) (local.get $nibble)))
      (i8x16.swizzle (v128.load (i32.const 80)) (v128.and (i16x8.shr_u (local.get $bytes) (i32.const 4)) (local.get $nibble)))
      (local.set $bytes (v128.load offset=3 (local.get $at)))
      (i8x16.swizzle (v128.load (i32.const 96)) (v128.and (local.get $bytes) (local.get $nibble)))
      (i8x16.swizzle (v128.load (i32.const 112)) (v128.and (i16x8.shr_u (local.get $bytes) (i32.const 4)) (local.get $nibble)))
      (local.set $buckets (v128.and (v128.and (v128.and (v128.and (local.get $buckets))))))

      (local.set $passed
        (i32.xor (i8x16.bitmask (i8x16.eq (local.get $buckets) (v128.const i64x2 0 0))) (i32.const 0xffff)))
      (if (local.get $passed)
        (then
          (loop $bits
            (i32.store16 (local.get $positions)
              (i32.add (i32.sub (local.get $at) (local.get $text)) (i32.ctz (local.get $passed))))
            (local.set $positions (i32.add (local.get $positions) (i32.const 2)))
            (br_if $bits (local.tee $passed (i32.and (local.get $passed) (i32.sub (local.get $passed) (i32.const 1))))))))

      (br_if $blocks (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (local.get $positions)))
