using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FusionBridge.Numerics;

/// <summary>The range, mean and standard deviation of values that arrive in pieces. A NaN shows in all.</summary>
internal sealed class RunningStatistics
{
    private float _least = float.PositiveInfinity, _most = float.NegativeInfinity;

    // Moments are taken about the first value, so that a large offset costs no precision.
    private double _shift, _sum, _squares;

    public long Count { get; private set; }

    public float Minimum => double.IsNaN(_sum) ? float.NaN : _least;

    public float Maximum => double.IsNaN(_sum) ? float.NaN : _most;

    public double Mean => _shift + _sum / Count;

    public double Deviation => Math.Sqrt(Math.Max(0, _squares - _sum * _sum / Count) / Count);

    /// <summary>
    /// One pass, in double precision and in a fixed order, so that the result does not depend on addresses.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> values)
    {
        _shift = Count == 0 && !values.IsEmpty ? values[0] : _shift;
        Count += values.Length;
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<float> least = new(_least), most = new(_most);
        Vector<double> shift = new(_shift), sum = default, squares = default;
        foreach (Vector<float> vector in vectors)
        {
            (least, most) = (Vector.MinNative(least, vector), Vector.MaxNative(most, vector));
            Vector<double> low = Vector.WidenLower(vector) - shift, high = Vector.WidenUpper(vector) - shift;
            sum += low + high;
            squares += Vector.MultiplyAddEstimate(low, low, high * high);
        }

        (_sum, _squares) = (_sum + Vector.Sum(sum), _squares + Vector.Sum(squares));
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            (_least, _most) = (Math.Min(_least, least[lane]), Math.Max(_most, most[lane]));
        }

        foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            (_least, _most) = (Math.Min(_least, value), Math.Max(_most, value));
            (_sum, _squares) = (_sum + (value - _shift), _squares + (value - _shift) * (value - _shift));
        }
    }
}
