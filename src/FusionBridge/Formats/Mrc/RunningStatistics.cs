using System.Numerics;
using System.Numerics.Tensors;

namespace FusionBridge.Formats;

/// <summary>The range, mean and standard deviation of values that arrive in pieces.</summary>
internal sealed class RunningStatistics
{
    // A piece stays in the first-level cache for its three passes.
    private const int Piece = 4096;

    // Moments are taken about the first value, so that a large offset costs no precision.
    private double _shift, _sum, _squares;

    public long Count { get; private set; }

    public float Minimum { get; private set; } = float.PositiveInfinity;

    public float Maximum { get; private set; } = float.NegativeInfinity;

    public double Mean => _shift + _sum / Count;

    public double Deviation => Math.Sqrt(Math.Max(0, _squares - _sum * _sum / Count) / Count);

    public void Add(ReadOnlySpan<float> values)
    {
        while (!values.IsEmpty)
        {
            ReadOnlySpan<float> piece = values[..Math.Min(Piece, values.Length)];
            values = values[piece.Length..];
            Minimum = Math.Min(Minimum, TensorPrimitives.Min(piece));
            Maximum = Math.Max(Maximum, TensorPrimitives.Max(piece));
            _shift = Count == 0 ? piece[0] : _shift;
            Count += piece.Length;
            AddMoments(piece);
        }
    }

    /// <summary>
    /// Sums in double precision and in a fixed order, so that the result does not depend on addresses.
    /// </summary>
    private void AddMoments(ReadOnlySpan<float> piece)
    {
        Vector<double> shift = new(_shift), sum = default, squares = default;
        int i = 0;
        for (; i <= piece.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(piece[i..]), out Vector<double> low, out Vector<double> high);
            (low, high) = (low - shift, high - shift);
            sum += low + high;
            squares += low * low + high * high;
        }

        _sum += Vector.Sum(sum);
        _squares += Vector.Sum(squares);
        foreach (float value in piece[i..])
        {
            _sum += value - _shift;
            _squares += (value - _shift) * (value - _shift);
        }
    }
}
