using System.Numerics;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion.Harmonic;

/// <summary>
/// The directions in which EM measured a circle or a sphere, ready to fit and fuse values there. Making one is the
/// costly step, so share it between shells with the same directions; it may serve many threads. Values are those of
/// a real density's transform, so each sample also stands for its conjugate in the opposite direction.
/// </summary>
/// <remarks>
/// The paper fixes the constant term a, fits the rest with least norm, and solves a quadratic for the a that gives
/// power I. Those fits lie on a line: the fit of least power I*, plus any multiple of the part of the constant
/// function that the samples cannot see. The two are orthogonal, so the roots lie at ±√(I − I*) along that line.
/// This form needs only an SVD and subtracts no large numbers.
/// </remarks>
public sealed class ShellSampling
{
    /// <summary>The selector that measures best in <c>fusionbridge paper selectors</c>.</summary>
    public const RootSelector DefaultSelector = RootSelector.Interpolated;

    // Below this, the direction of the constant's unseen part is mostly rounding error.
    private const double LeastFreedom = 1e-9;
    private readonly double[] _unseen;
    private readonly double _freedom;
    private readonly RootSelection _selection;

    private ShellSampling(HarmonicBasis basis, SampleAxes axes, ShellOptions options)
    {
        (Basis, Axes) = (basis, axes);
        (Even, Odd) = ParityFit.Of(basis, axes, options);
        var unseen = Even.UnseenPartOfFirst();
        Even.Place(unseen, _unseen = new double[basis.Count]);
        _freedom = unseen.L2Norm();
        _selection = new RootSelection(this);
    }

    public int Degree => Basis.Degree;

    /// <summary>How many independent combinations of the harmonics count as measured.</summary>
    public int Rank => Even.Svd.Rank + Odd.Svd.Rank;

    internal HarmonicBasis Basis { get; }

    internal SampleAxes Axes { get; }

    internal ParityFit Even { get; }

    internal ParityFit Odd { get; }

    /// <param name="weights">How much each sample counts where not all can be fitted; null for equally.</param>
    /// <exception cref="InputException">The arrays or options are not valid, or the fit is too large.</exception>
    public static ShellSampling OnCircle(
        IReadOnlyList<double> anglesRadians, ShellOptions? options = null, IReadOnlyList<double>? weights = null)
    {
        ShellArguments.CheckOptions(options ??= new());
        var axes = new SampleAxes([.. anglesRadians.Select(CircleBasis.DirectionOf)], weights);
        int degree = options.Degree ?? CircleBasis.DegreeFor(axes.Count);
        ShellArguments.CheckCost(axes.Count, degree, 2.0 * degree + 1);
        return new(new CircleBasis(degree), axes, options);
    }

    /// <inheritdoc cref="OnCircle"/>
    /// <param name="directions">Vectors of any length but zero.</param>
    public static ShellSampling OnSphere(
        IReadOnlyList<Vector3D> directions, ShellOptions? options = null, IReadOnlyList<double>? weights = null)
    {
        ShellArguments.CheckOptions(options ??= new());
        var axes = new SampleAxes(directions, weights);
        int degree = options.Degree ?? SphereBasis.DegreeFor(axes.Count);
        ShellArguments.CheckCost(axes.Count, degree, Math.Pow(degree + 1, 2));
        return new(new SphereBasis(degree), axes, options);
    }

    /// <summary>EM alone: of the series that fit the values best, the one of least power.</summary>
    public HarmonicSeries Fit(IReadOnlyList<Complex> values) => FitMerged(Axes.Merge(values));

    /// <summary>The fits that also have the SAXS power, and the choice between them.</summary>
    /// <param name="intensity">∫|F|² over the unit circle or sphere: 2π or 4π times the mean of |F|².</param>
    public FusedShell Fuse(
        IReadOnlyList<Complex> values, double intensity, RootSelector selector = DefaultSelector)
    {
        ShellArguments.CheckIntensity(intensity);
        Complex[] merged = Axes.Merge(values);
        HarmonicSeries emOnly = FitMerged(merged);
        var shell = new FusedShell { Intensity = intensity, EmOnly = emOnly, Outcome = ShellOutcome.Fused };
        if (_freedom < LeastFreedom)
        {
            return shell with { Outcome = ShellOutcome.Determined };
        }

        if (intensity <= shell.LowerBound)
        {
            return shell with { Outcome = ShellOutcome.BelowLowerBound };
        }

        double step = Math.Sqrt(intensity - shell.LowerBound) / _freedom;
        shell = shell with { Candidates = [emOnly.Plus(step, _unseen), emOnly.Plus(-step, _unseen)] };
        return _selection.Choose(shell, merged, selector);
    }

    /// <summary>A quadrature selector's estimate of the constant term, whether or not the roots are real.</summary>
    internal double Estimate(IReadOnlyList<Complex> values, RootSelector selector) =>
        _selection.Estimate(Axes.Merge(values), selector);

    private HarmonicSeries FitMerged(Complex[] values)
    {
        var coefficients = new double[Basis.Count];
        Even.Solve(values.Select(value => value.Real), coefficients);
        Odd.Solve(values.Select(value => value.Imaginary), coefficients);
        return new(Basis, coefficients);
    }
}
