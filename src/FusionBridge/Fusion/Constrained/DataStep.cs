using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Fusion.Constrained;

/// <summary>
/// The Fourier half of a Douglas–Rachford iteration. From the prior's density Z and the running state T it finds the
/// spectrum X = (W·Y + ρ(2Z − T)) / (W + ρ − μ) that best joins them to the data, and moves T by X − Z.
/// </summary>
internal sealed class DataStep
{
    private readonly Measurement _measurement;
    private readonly ComplexPlane[] _state;
    private readonly float _rho;

    public DataStep(Measurement measurement, double rho, Workers workers)
    {
        _measurement = measurement;
        _rho = (float)rho;
        _state = VolumeFft.NewPlanes(measurement.Grid.Size, measurement.Grid.Size, measurement.Grid.Size / 2 + 1, workers);
    }

    public double Rho => _rho;

    /// <summary>Starts from a density's spectrum, as though the prior had left it unchanged.</summary>
    public void Start(int ky, ComplexPlane z) => z.Blocks.CopyTo(State(ky).Blocks);

    /// <summary>The numerator of X at one frequency.</summary>
    public Complex Numerator(int ky, int row, int kx, ComplexPlane z) =>
        _measurement.Data(ky)[row, kx] + _rho * (2 * z[row, kx] - State(ky)[row, kx]);

    /// <summary>Takes Z in the sheet and leaves the new T there.</summary>
    /// <param name="multipliers">μ for each |K|², as far as the curve acts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(int ky, ComplexPlane sheet, ReadOnlySpan<float> multipliers)
    {
        ComplexPlane data = _measurement.Data(ky), state = State(ky);
        var rho = new Vector<float>(_rho);
        for (int row = 0; row < sheet.Rows; row++)
        {
            Span<ComplexLanes> z = sheet.Row(row), d = data.Row(row), t = state.Row(row);
            Span<Vector<float>> w = MemoryMarshal.Cast<float, Vector<float>>(_measurement.WeightRow(ky, row));
            int kz = VolumeFft.Signed(row, sheet.Rows), across = ky * ky + kz * kz;
            for (int block = 0, kx = 0; block < z.Length; block++, kx += ComplexLanes.Count)
            {
                Vector<float> denominator = w[block] + rho;
                if (across + kx * kx < multipliers.Length)
                {
                    denominator -= Gather(multipliers, across, kx);
                }

                ComplexLanes step = z[block] - t[block];
                ComplexLanes x = d[block].Plus(z[block] + step, _rho) * (Vector<float>.One / denominator);
                z[block] = t[block] = x - step;
            }
        }
    }

    private static Vector<float> Gather(ReadOnlySpan<float> bySquare, int across, int firstKx)
    {
        Span<float> lanes = stackalloc float[Vector<float>.Count];
        for (int lane = 0, kx = firstKx; lane < lanes.Length && across + kx * kx < bySquare.Length; lane++, kx++)
        {
            lanes[lane] = bySquare[across + kx * kx];
        }

        return new Vector<float>(lanes);
    }

    private ComplexPlane State(int ky) => _state[VolumeFft.Wrapped(ky, _state.Length)];
}
