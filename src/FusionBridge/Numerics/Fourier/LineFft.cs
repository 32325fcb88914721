using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FusionBridge.Numerics.Fourier;

/// <summary>
/// The forward complex FFT of one line in each SIMD lane, for any length. It is Stockham's form, which sorts as it
/// goes from one buffer to the other: lanes never mix, so the code is scalar code at every vector width.
/// </summary>
internal sealed class LineFft
{
    private static readonly ConcurrentDictionary<int, LineFft> Plans = new();
    private readonly Pass[] _passes;

    private LineFft(int length)
    {
        Length = length;
        var passes = new List<Pass>();
        for (int rest = length; rest > 1; rest /= passes[^1].Radix)
        {
            int radix = rest % 4 == 0 ? 4 : Enumerable.Range(2, rest).First(factor => rest % factor == 0);
            passes.Add(new Pass(radix, rest / radix, length / rest));
        }

        _passes = [.. passes];
    }

    public int Length { get; }

    public static LineFft OfLength(int length) => Plans.GetOrAdd(length, n => new LineFft(n));

    /// <summary>
    /// The least even length from <paramref name="length"/> up that has only the fast factors 2, 3 and 5.
    /// </summary>
    public static int FastLength(int length)
    {
        for (int candidate = Math.Max(2, length + length % 2); ; candidate += 2)
        {
            int rest = candidate;
            foreach (int factor in (ReadOnlySpan<int>)[2, 3, 5])
            {
                while (rest % factor == 0)
                {
                    rest /= factor;
                }
            }

            if (rest == 1)
            {
                return candidate;
            }
        }
    }

    /// <summary>Transforms <paramref name="line"/>. On return it names the buffer with the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ref Span<ComplexLanes> line, ref Span<ComplexLanes> spare)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(line.Length, spare.Length), Length);
        foreach (Pass pass in _passes)
        {
            if (WideLanes.AreFaster)
            {
                pass.Run(
                    MemoryMarshal.Cast<ComplexLanes, WideLanes>(line),
                    MemoryMarshal.Cast<ComplexLanes, WideLanes>(spare));
            }
            else
            {
                pass.Run(line, spare);
            }

            Span<ComplexLanes> result = spare;
            spare = line;
            line = result;
        }
    }

    /// <summary>
    /// Splits each of <c>stride</c> interleaved transforms into <c>radix</c> of length <c>groups</c>.
    /// </summary>
    private sealed class Pass(int radix, int groups, int stride)
    {
        private readonly Vector2[] _twiddles =
            [.. Enumerable.Range(0, groups * radix).Select(i => UnitRoot(i / radix * (i % radix), groups * radix))];

        private readonly Vector2[] _roots = [.. Enumerable.Range(0, radix).Select(i => UnitRoot(i, radix))];

        public int Radix => radix;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(Span<T> line, Span<T> result)
            where T : struct, ILanes<T>
        {
            ref T from = ref MemoryMarshal.GetReference(line), to = ref MemoryMarshal.GetReference(result);
            switch (radix)
            {
                case 2: Run<T, Radix2>(ref from, ref to); break;
                case 3: Run<T, Radix3>(ref from, ref to); break;
                case 4: Run<T, Radix4>(ref from, ref to); break;
                case 5: Run<T, Radix5>(ref from, ref to); break;
                default: RunOddPrime(ref from, ref to); break;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void Run<T, TButterfly>(ref T from, ref T to)
            where T : struct, ILanes<T>
            where TButterfly : struct, IButterfly
        {
            nint count = stride, step = count * groups;

            // The first group's twiddles are all 1, and in the last pass it is the only group.
            ref Vector2 twiddles = ref MemoryMarshal.GetArrayDataReference(_twiddles);
            for (nint i = 0; i < count; i++)
            {
                TButterfly.Apply<T, NoTwiddle>(
                    ref Unsafe.Add(ref from, i), step, ref Unsafe.Add(ref to, i), count, ref twiddles);
            }

            for (nint start = count; start < step; start += count)
            {
                twiddles = ref Unsafe.Add(ref twiddles, TButterfly.Radix);
                ref T x = ref Unsafe.Add(ref from, start), y = ref Unsafe.Add(ref to, start * TButterfly.Radix);
                for (nint i = 0; i < count; i++)
                {
                    TButterfly.Apply<T, Twiddle>(
                        ref Unsafe.Add(ref x, i), step, ref Unsafe.Add(ref y, i), count, ref twiddles);
                }
            }
        }

        /// <summary>The plain DFT, with points j and radix − j paired to quarter its multiplications.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void RunOddPrime<T>(ref T from, ref T to)
            where T : struct, ILanes<T>
        {
            nint step = stride * groups;
            for (int group = 0; group < groups; group++)
            {
                for (int i = 0; i < stride; i++)
                {
                    ref T y = ref Unsafe.Add(ref to, group * stride * radix + i);
                    ref T x = ref Unsafe.Add(ref from, group * stride + i);
                    OddButterfly(ref x, step, ref y, stride, ref _twiddles[group * radix]);
                }
            }
        }

        private static Vector2 UnitRoot(int power, int order)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * power / order);
            return new((float)cos, (float)sin);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void OddButterfly<T>(ref T x, nint step, ref T y, nint gap, ref Vector2 w)
            where T : struct, ILanes<T>
        {
            // The input is spent after this pass, so it can hold the pairs' sums and differences.
            int n = radix;
            T total = x;
            for (int j = 1; j <= n / 2; j++)
            {
                ref T low = ref Unsafe.Add(ref x, j * step), high = ref Unsafe.Add(ref x, (n - j) * step);
                T sum = low + high;
                high = low - high;
                low = sum;
                total += sum;
            }

            y = total;
            for (int k = 1; k <= n / 2; k++)
            {
                T even = x, odd = default;
                for (int j = 1, power = k; j <= n / 2; j++, power += power + k < n ? k : k - n)
                {
                    even = even.Plus(Unsafe.Add(ref x, j * step), _roots[power].X);
                    odd = odd.Plus(Unsafe.Add(ref x, (n - j) * step), _roots[power].Y);
                }

                Unsafe.Add(ref y, k * gap) = Twiddle.Turn(even.PlusI(odd), ref w, k);
                Unsafe.Add(ref y, (n - k) * gap) = Twiddle.Turn(even.MinusI(odd), ref w, n - k);
            }
        }
    }
}
