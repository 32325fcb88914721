using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The Fourier half of a Douglas–Rachford iteration. From the prior's density Z and the running state T it finds the
/// spectrum X = (W·Y + ρ(2Z − T)) / (W + ρ − μ) that best joins them to the data, and moves T by X − Z.
/// </summary>
internal sealed class DataStep(int size, float rho) : IDisposable
{
    private readonly SpectrumBlocks<ComplexLanes> _state = new(size);

    /// <summary>W·Y and W. The caller sets them for each round, and disposes of them.</summary>
    public WeightedData Measured { get; set; } = null!;

    /// <summary>Starts from a density's spectrum, as though the prior had left it unchanged.</summary>
    public void Start(int ky, ComplexPlane z)
    {
        for (int row = 0; row < z.Rows; row++)
        {
            z.Row(row)[.._state.Row(ky, row).Length].CopyTo(_state.Row(ky, row));
        }
    }

    /// <summary>|numerator|² and the denominator of X before μ, at one frequency.</summary>
    public (float NumeratorPower, float Denominator) Terms(int ky, int row, int kx, ComplexPlane sheet)
    {
        (int block, int lane) = Math.DivRem(kx, ComplexLanes.Count);
        ComplexLanes z = sheet.Row(row)[block];
        ComplexLanes numerator = Measured.Values.Row(ky, row)[block].Plus(z + z - _state.Row(ky, row)[block], rho);
        return (numerator.Power[lane], Measured.Weights.Row(ky, row)[block][lane] + rho);
    }

    /// <summary>
    /// Takes Z in the sheet and leaves the new T there. Past Nyquist nothing was measured, and T is Z.
    /// </summary>
    /// <param name="multipliers">μ for each |K|², as far as the curve acts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(int ky, ComplexPlane sheet, ReadOnlySpan<float> multipliers)
    {
        for (int row = 0; row < sheet.Rows; row++)
        {
            Span<ComplexLanes> z = sheet.Row(row), data = Measured.Values.Row(ky, row), t = _state.Row(ky, row);
            Span<Vector<float>> weights = Measured.Weights.Row(ky, row);
            int kz = VolumeFft.Signed(row, sheet.Rows), across = ky * ky + kz * kz;
            for (int block = 0, kx = 0; block < t.Length; block++, kx += ComplexLanes.Count)
            {
                Vector<float> denominator = weights[block] + new Vector<float>(rho);
                if (across + kx * kx < multipliers.Length)
                {
                    denominator -= LaneMath.BySquare(multipliers, across, kx);
                }

                ComplexLanes step = z[block] - t[block];
                ComplexLanes x = data[block].Plus(z[block] + step, rho) * (Vector<float>.One / denominator);
                z[block] = t[block] = x - step;
            }
        }
    }

    public void Dispose() => _state.Dispose();
}
