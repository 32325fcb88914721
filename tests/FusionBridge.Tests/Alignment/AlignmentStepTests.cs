using System.Numerics;
using FusionBridge.Alignment;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Tests.Alignment;

/// <summary>The parts of the alignment, by identities.</summary>
public sealed class AlignmentStepTests
{
    private static readonly Workers Two = new(2);

    [Fact]
    public void A_sweep_gives_the_inverse_the_solution_and_the_determinant()
    {
        Matrix<double> root = Matrix<double>.Build.Random(9, 9, seed: 1), full = root * root.Transpose();
        Matrix<double> a = full.SubMatrix(0, 6, 0, 6), b = full.SubMatrix(0, 6, 6, 3);
        SmallMatrix matrix = default;
        foreach ((int row, int column, double value) in full.EnumerateIndexed())
        {
            matrix[row, column] = value;
        }

        Assert.Equal(Math.Log(a.Determinant()), matrix.Sweep(6), 1e-9);
        Assert.Equal(-a.Inverse()[1, 4], matrix[1, 4], 1e-9);
        Assert.Equal(a.Solve(b)[3, 2], matrix[3, 8], 1e-9);
        Assert.Equal(full[7, 8] - (b.Transpose() * a.Solve(b))[1, 2], matrix[7, 8], 1e-9);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(33)]
    public void A_reference_gives_a_Gaussians_transform_and_its_gradient(int size)
    {
        var centre = new Vector3(2, -1, 1.5f);
        Volume map = BeadRenderer.Map(new([Gaussian.Round(1, new(2, -1, 1.5), 1.5)]), new MapGrid(size, 1));
        var reference = new Reference(map, Two);
        double scale = map.Data.Sum() / (size * size), step = Math.Tau / size;

        Assert.All([new Vector3(1.3f, -2.2f, 0.7f), new Vector3(-3.1f, 0.4f, 1.9f)], k =>
        {
            Complex exact = Complex.FromPolarCoordinates(
                scale * Math.Exp(-Math.Pow(1.5 * step * k.Length(), 2) / 2), -step * Vector3.Dot(k, centre));
            Complex alongY = exact * new Complex(-Math.Pow(1.5 * step, 2) * k.Y, -step * centre.Y);
            Complex across = exact * new Complex(
                -Math.Pow(1.5 * step, 2) * Vector3.Dot(k, new(1, 0, -1)), -step * Vector3.Dot(centre, new(1, 0, -1)));

            // The lanes lie on the line from the origin, and the third is at k.
            RingBlock[] blocks = [new() { Kx = System.Numerics.Vector<float>.Indices / 2 }];
            (ComplexLanes[] values, ValueAndGradient[] slopes) = (new ComplexLanes[1], new ValueAndGradient[1]);
            reference.Read(blocks, k, default, values);
            reference.Read(blocks, k, default, slopes);
            Assert.InRange((Third(values[0]) - exact).Magnitude, 0, 0.02 * scale);
            Assert.InRange((Third(values[0]) - Third(slopes[0].Value)).Magnitude, 0, 1e-6 * scale);
            Assert.InRange((Third(slopes[0].Y) - alongY).Magnitude, 0, 0.01 * scale);
            Assert.InRange((Third(slopes[0].Along(new(1, 0, -1))) - across).Magnitude, 0, 0.01 * scale);
        });

        static Complex Third(ComplexLanes lanes) => new(lanes.Re[2], lanes.Im[2]);
    }

    [Theory]
    [InlineData(Unknown.TiltX)]
    [InlineData(Unknown.TiltY)]
    [InlineData(Unknown.InPlane)]
    [InlineData(Unknown.ShiftX)]
    [InlineData(Unknown.ShiftY)]
    public void The_equations_slope_is_the_likelihoods_finite_difference(int unknown)
    {
        SimulatedProject project = SpoiltProject.Recipe with { Particles = 1, SignalToNoise = 100 };
        ParticleSet set = SpoiltProject.Simulate(project);
        Particle particle = set.Particles.Span[0];
        var reference = new Reference(project.Truth().Volume, Two);
        var image = new ImageComparison(set.Images!, RingLayout.ForEach(set.Optics, new(36, 4.2), lastRing: 10));
        var sums = new RingSums[11];
        image.Load(particle);
        image.AddRings(particle.Pose, reference, sums);
        var rings = new RingModel(sums, leastSignificance: 1);
        double h = unknown < Unknown.ShiftX ? 0.03 : 0.5;
        Pose off = Moved(particle.Pose, 3 * h);

        SmallMatrix equations = image.Linearise(off, reference, rings);

        double difference = (LogLikelihood(Moved(off, h)) - LogLikelihood(Moved(off, -h))) / (2 * h);
        Assert.Equal(1, equations[unknown, Unknown.Residual] / difference, 0.08);
        Assert.Equal(-3 * h, equations[unknown, Unknown.Residual] / equations[unknown, unknown], 0.6 * h);

        double LogLikelihood(Pose pose) => image.LogLikelihood(pose, reference, rings);

        Pose Moved(Pose pose, double by) => pose.Moved(new(By(0, by), By(1, by), By(2, by)), By(3, by), By(4, by));

        double By(int which, double by) => which == unknown ? by : 0;
    }

    [Fact]
    public void A_change_of_depth_divides_the_tilts_tangent_and_can_be_undone()
    {
        var pose = new Pose(40, 20, -70, 1, 2);
        var z = new Vector3D(0, 0, 1);

        Pose deeper = Distortion.Along(z, 1.5).Apply(pose);

        Assert.Equal(double.TanPi(20 / 180.0) / 1.5, double.TanPi(deeper.TiltDegrees / 180), 1e-6);
        Assert.Equal((1f, 2f), (deeper.ShiftXAngstrom, deeper.ShiftYAngstrom));
        Assert.Equal(0, Distortion.Along(z, 1 / 1.5).Apply(deeper).TurnTo(pose).Length, 1e-5);
    }

    [Fact]
    public void The_density_of_views_is_about_one_on_average_and_follows_each_favoured_view()
    {
        ParticleSet top = Views.Between(0, 10, 600), side = Views.Between(80, 90, 600);
        ParticleSet both = top with { Particles = (Particle[])[.. top.Particles.Span, .. side.Particles.Span] };

        var density = ViewDensity.Of(both, PointGroup.C1, Two);

        Assert.Equal(1, Vector3D.EvenDirections(20000).Average(density.At), 0.15);
        Assert.Equal(0.5 / (1 - double.CosPi(10 / 180.0)), density.At(new(0, 0, -1)), 6.0);
        Assert.InRange(density.At(new(1, 0, 0.05)), 1.5, 4.5);

        // Between the two, only the three pseudo-views of the 6° kernel are left.
        Assert.InRange(density.At(new(1, 0, 1)), 0, 3 / (both.Count * Math.Pow(double.DegreesToRadians(6), 2)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.15)]
    public void The_share_of_junk_is_found_and_a_rare_view_alone_condemns_no_image(double share)
    {
        var noise = new Normal(0, 0.15, new Random(1));
        ContrastEvidence[] images = [.. Enumerable.Range(0, 2000).Select(i => i < 2000 * share
            ? new ContrastEvidence(noise.Sample(), 0.0225, 0.1)
            : new ContrastEvidence(1 + noise.Sample(), 0.0225, i % 50 == 0 ? 0.1 : 20))];

        var model = JunkModel.Fit(images, Workers.AllCores);

        Assert.Equal(share, model.Share, 0.01);
        Assert.False(model.IsJunk(new(0.85, 0.0225, 0.02)));
        Assert.Equal(share > 0, model.IsJunk(new(0.1, 0.0225, 0.1)));
    }
}
