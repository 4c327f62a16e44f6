/* The bonds of explicit dynamics, as solver/methods/explicit/packing.h lays them out. Built with
 * LAYOUT, one of the four below, and CORRECTED, whether a lattice has a surface correction.
 *
 * A lane's force must not depend on which loop its neighbours in the vector send it through. So
 * every product that meets a sum is an explicit fma, which leaves the compiler no choice. */
#define MEMBERS 1
#define LATTICE 2
#define NODES 3
#define PAPER 4

/* What a cell has once for each node: in the lanes, or the same for all of them. */
#if LAYOUT == LATTICE || LAYOUT == NODES
typedef lanes nodal;
#else
typedef real nodal;
#endif

typedef struct {
    lanes x, y, z;
} triple;

typedef struct {
    uint first; /* entry; the next run's first ends this one */
    uint law;
} bond_run;

/* What a work-item needs to evaluate the bonds of its cell. */
typedef struct {
    __global const uint *links;
    __global const real *geometry;
    __global const int *offsets;
    __global const real *family_share;
    __global const lanes *x, *y, *z; /* displacements */
    __global lanes *history;
    uint cell;
    triple own;
} bond_source;

typedef struct {
    triple chord;         /* xi + eta */
    lanes strain;         /* |xi + eta|^2 / |xi|^2 - 1, formed without cancellation */
    lanes stiffness;      /* weight V_j / |xi|, with V_j in units of the mean volume */
    lanes inverse_square; /* of |xi| */
} bond;

INLINE bond bond_between(const bond_source *source, triple xi, triple other, lanes inverse_square,
                         lanes stiffness)
{
    triple eta = {other.x - source->own.x, other.y - source->own.y, other.z - source->own.z};
    triple chord = {xi.x + eta.x, xi.y + eta.y, xi.z + eta.z};
    lanes growth = fma(eta.x, xi.x + chord.x, fma(eta.y, xi.y + chord.y, eta.z * (xi.z + chord.z)));
    return (bond){chord, growth * inverse_square, stiffness, inverse_square};
}

#define EACH_1(f, k) f(k)
#define EACH_2(f, k) EACH_1(f, k), EACH_1(f, k + 1)
#define EACH_4(f, k) EACH_2(f, k), EACH_2(f, k + 2)
#define EACH_8(f, k) EACH_4(f, k), EACH_4(f, k + 4)
#define EACH_16(f, k) EACH_8(f, k), EACH_8(f, k + 8)
#define EACH_LANE(f) PASTE(EACH_, WIDTH)(f, 0)

#if LAYOUT == LATTICE

#if DOUBLE
#define WHOLE long
#else
#define WHOLE int
#endif
#if WIDTH == 1
typedef WHOLE whole_lanes;
#else
typedef PASTE(WHOLE, WIDTH) whole_lanes;
#endif

/* One load at any address, where PoCL's vload may fetch the lanes two at a time. */
typedef struct __attribute__((packed, aligned(sizeof(real)))) {
    lanes value;
} unaligned_lanes;

INLINE lanes shifted(__global const void *plane, uint cell, int offset)
{
    __global const real *first = (__global const real *)plane + (size_t)cell * WIDTH + offset;
    return ((__global const unaligned_lanes *)first)->value;
}

#define LANE_BIT(k) (1 << (k))

INLINE bond bond_at(const bond_source *source, size_t entry)
{
    uint link = source->links[entry];
    uint cell = source->cell;
    int offset = source->offsets[link >> 16];
    __global const real *g = source->geometry + 5 * (size_t)(link >> 16);
    triple other = {shifted(source->x, cell, offset), shifted(source->y, cell, offset),
                    shifted(source->z, cell, offset)};
    lanes stiffness = g[4];
#if CORRECTED
    stiffness /=
        shifted(source->family_share, cell, 0) + shifted(source->family_share, cell, offset);
#endif
    bond b = bond_between(source, (triple){(lanes)g[0], (lanes)g[1], (lanes)g[2]}, other, g[3],
                          stiffness);
    whole_lanes present = ((whole_lanes)link & (whole_lanes)(EACH_LANE(LANE_BIT))) != 0;
    b.strain = present ? b.strain : (lanes)0;
    b.inverse_square = present ? b.inverse_square : (lanes)0;
    return b;
}

#else

#if LAYOUT == NODES
/* Here a node's displacement is one quad, x y z and a gap. Loading quads and transposing them is
 * quicker than gathering each component, and does not depend on a CPU's gather instruction. */
typedef PASTE(REAL, 4) real4;

INLINE triple quads_at(__global const real4 *quads, const uint slots[WIDTH])
{
#if WIDTH == 1
    return (triple){quads[slots[0]].x, quads[slots[0]].y, quads[slots[0]].z};
#else
#define QUAD(k) quads[slots[k]]
#define QUARTER(n) (lanes)(PASTE(QUARTER_, WIDTH)(QUAD, n * WIDTH / 4))
#define QUARTER_4 EACH_1
#define QUARTER_8 EACH_2
#define QUARTER_16 EACH_4
    lanes a = QUARTER(0), b = QUARTER(1), c = QUARTER(2), d = QUARTER(3);
    lanes xz[2] = {(lanes)(a.even, b.even), (lanes)(c.even, d.even)};
    lanes y[2] = {(lanes)(a.odd, b.odd), (lanes)(c.odd, d.odd)};
    return (triple){(lanes)(xz[0].even, xz[1].even), (lanes)(y[0].even, y[1].even),
                    (lanes)(xz[0].odd, xz[1].odd)};
#endif
}

INLINE triple other_end(const bond_source *source, size_t entry)
{
#define LINK(k) source->links[entry * WIDTH + k]
    const uint slots[WIDTH] = {EACH_LANE(LINK)};
    return quads_at((__global const real4 *)source->x, slots);
}
#else
INLINE triple other_end(const bond_source *source, size_t entry)
{
    uint slot = source->links[entry];
    return (triple){source->x[slot], source->y[slot], source->z[slot]};
}
#endif

INLINE bond bond_at(const bond_source *source, size_t entry)
{
    __global const nodal *g = (__global const nodal *)source->geometry + 5 * entry;
    return bond_between(source, (triple){(lanes)g[0], (lanes)g[1], (lanes)g[2]},
                        other_end(source, entry), g[3], g[4]);
}

#endif

/* The displacements of a group of members take this many planes. */
#define DISPLACEMENT_PLANES (LAYOUT == NODES ? 4 : 3)

INLINE triple displacement_of(__global const lanes *planes, uint cells, uint cell)
{
#if LAYOUT == NODES
#define SLOT(k) (WIDTH * cell + k)
    const uint slots[WIDTH] = {EACH_LANE(SLOT)};
    return quads_at((__global const real4 *)planes, slots);
#else
    return (triple){planes[cell], planes[(size_t)cells + cell], planes[2 * (size_t)cells + cell]};
#endif
}

INLINE void displace(__global lanes *planes, uint cells, uint cell, uint axis, lanes value)
{
#if LAYOUT == NODES
    for (uint k = 0; k < WIDTH; k++)
        ((__global real *)planes)[4 * ((size_t)cell * WIDTH + k) + axis] = ((real *)&value)[k];
#else
    planes[(size_t)axis * cells + cell] = value;
#endif
}

/* Below this strain the series is exact to the last bit or two. */
#if DOUBLE
#define SERIES_LIMIT (1.0 / 256)
#else
#define SERIES_LIMIT (1.0f / 64)
#endif

/* s / (1 + s) = 1 - (1 + strain)^(-1/2): times the chord, it is s |xi| along the bond. */
INLINE lanes small_ratio(lanes strain)
{
    lanes sum = -35.0f / 128;
#if DOUBLE
    lanes tail = fma(fma((lanes)(429.0 / 2048), strain, (lanes)(-231.0 / 1024)), strain,
                     (lanes)(63.0 / 256));
    sum = fma(tail, strain, sum);
#endif
    sum = fma(sum, strain, (lanes)(5.0f / 16));
    sum = fma(sum, strain, (lanes)(-3.0f / 8));
    return fma(sum, strain, (lanes)0.5f) * strain;
}

INLINE void add_scaled(triple *sum, lanes factor, triple vector)
{
    sum->x = fma(factor, vector.x, sum->x);
    sum->y = fma(factor, vector.y, sum->y);
    sum->z = fma(factor, vector.z, sum->z);
}

typedef struct {
    lanes stretch;
    lanes ratio; /* s / (1 + s) */
} elongation;

/* Of no meaning in the lanes that are broken, whose strain may be anything. */
INLINE elongation elongation_of(const bond_law *law, lanes strain, lanes history)
{
    lanes ratio = small_ratio(strain);
    lanes square = 1 + strain;
    if (any_lane((fabs(strain) > SERIES_LIMIT) & (history < law->sc)))
        ratio = fabs(strain) > SERIES_LIMIT ? strain / (square + sqrt(square)) : ratio;
    return (elongation){fma(-ratio, square, strain), ratio};
}

/* Adds a bond with the whole law, and updates its history. */
INLINE void add_softened(const bond_law *law, bond b, __global lanes *stored, triple *sum)
{
    lanes history = *stored;
    elongation now = elongation_of(law, b.strain, history);
    lanes force = bond_force(law, now.stretch, history);
    lanes largest = larger(now.stretch, history);
    *stored = largest;
    lanes ratio = force == now.stretch ? now.ratio : fma(-force, now.ratio, force);
    add_scaled(sum, largest >= law->sc ? (lanes)0 : ratio * b.stiffness, b.chord);
}

/* Adds a bond that is within the series and short of s0, where g is the stretch itself. */
INLINE void add_intact(bond b, triple *sum)
{
    add_scaled(sum, small_ratio(b.strain) * b.stiffness, b.chord);
}

/* The largest strain of such a bond: s < strain / 2, and the rest is room for rounding. */
INLINE lanes intact_limit(lanes s0)
{
    return smaller(1.999f * s0, SERIES_LIMIT);
}

/* In entries. A cracked body's history outgrows the caches, and a CPU's own prefetcher is kept
 * busy by the rows of displacements. A prefetch beyond the buffer is ignored. */
#define HISTORY_AHEAD 16
#if defined(__x86_64__) && defined(__clang__)
#define expect_to_write(address) __builtin_prefetch(address, 1)
#else
#define expect_to_write(address)
#endif

/* The loops over a run fetch one bond ahead. A bond is one long chain of operations, and a CPU
 * sees too few of them at a time to overlap two by itself. */
INLINE triple pull_softened(const bond_source *source, const bond_law *law, uint first, uint end)
{
    triple sum = {(lanes)0, (lanes)0, (lanes)0};
    lanes limit = intact_limit(law->s0);
    lanes lasting = law->memory > 0 ? law->s0 : law->sc; /* the least history that matters */
    bond next = bond_at(source, first);
    for (size_t entry = first; entry < end; entry++) {
        bond b = next;
        next = bond_at(source, entry + 1 < end ? entry + 1 : entry);
        __global lanes *history = source->history + entry;
        expect_to_write(history + HISTORY_AHEAD);
        if (any_lane((b.strain > limit) | (b.strain < -SERIES_LIMIT) | (*history >= lasting)))
            add_softened(law, b, history, &sum);
        else
            add_intact(b, &sum);
    }
    return sum;
}

/* The same sum, without law or history. Returns false if a bond has come too far for that. */
INLINE bool pull_intact(const bond_source *source, lanes s0, uint first, uint end, triple *result)
{
    triple sum = {(lanes)0, (lanes)0, (lanes)0};
    lanes most = 0;
    lanes least = 0;
    bond next = bond_at(source, first);
    for (size_t entry = first; entry < end; entry++) {
        bond b = next;
        next = bond_at(source, entry + 1 < end ? entry + 1 : entry);
        most = larger(most, b.strain);
        least = smaller(least, b.strain);
        add_intact(b, &sum);
    }
    *result = sum;
    return !any_lane((most > intact_limit(s0)) | (least < -SERIES_LIMIT));
}

/* Adds a run's strain energy for each volume (x), its damage (y) and its bonds (z). Lanes without
 * a bond have an inverse_square of zero. */
INLINE void survey(const bond_source *source, const bond_law *law, bool softened, uint first,
                   uint end, uint stride, triple *sum)
{
    for (size_t entry = first; entry < end; entry += stride) {
        bond b = bond_at(source, entry);
        lanes history = softened ? source->history[entry] : (lanes)0;
        lanes stretch = elongation_of(law, b.strain, history).stretch;
        lanes energy =
            law->c * bond_force(law, stretch, history) * stretch * b.stiffness / b.inverse_square;
        sum->x += (b.inverse_square > 0) & (history < law->sc) ? energy / 4 : (lanes)0;
        sum->y += history >= law->sc ? (lanes)1 : (lanes)0;
        sum->z += b.inverse_square > 0 ? (lanes)1 : (lanes)0;
    }
}
