namespace FusionBridge.Scattering;

/// <summary>A weighted least-squares line, updated point by point with centred sums that do not cancel.</summary>
internal struct LineFit
{
    private double _weight, _meanX, _meanY, _xx, _xy, _yy;

    public int Count { get; private set; }

    public readonly double Slope => _xy / _xx;

    public readonly double Intercept => _meanY - Slope * _meanX;

    public readonly double ReducedChiSquare => Math.Max(0, _yy - _xy * Slope) / (Count - 2);

    /// <summary>The slope's standard error, widened where the points scatter more than their weights say.</summary>
    public readonly double SlopeError => Math.Sqrt(Math.Max(1, Count > 2 ? ReducedChiSquare : 1) / _xx);

    public void Add(double x, double y, double weight)
    {
        double dx = x - _meanX, dy = y - _meanY, share = weight / (_weight + weight), gain = _weight * share;
        _xx += gain * dx * dx;
        _xy += gain * dx * dy;
        _yy += gain * dy * dy;
        _meanX += share * dx;
        _meanY += share * dy;
        _weight += weight;
        Count++;
    }
}
