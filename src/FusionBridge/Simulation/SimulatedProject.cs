using System.Numerics;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FusionBridge.Simulation;

/// <summary>
/// A small RELION project with known truth: noisy images with preferred orientation, and a SAXS curve.
/// </summary>
public sealed record SimulatedProject
{
    /// <summary>Round Gaussians, in Å.</summary>
    public GaussianMixture Molecule { get; init; } = BeadMolecule.Lopsided();

    public int BoxSize { get; init; } = 64;

    public double PixelSizeAngstrom { get; init; } = 2.6;

    public int Particles { get; init; } = 3000;

    /// <summary>Views lie evenly within this angle of the z axis; 180 is no preference.</summary>
    public double ViewCapDegrees { get; init; } = 10;

    /// <summary>The images' variance over that of the white noise which is added.</summary>
    public double SignalToNoise { get; init; } = 0.05;

    /// <summary>The RMS angle between the true poses and those in the STAR file.</summary>
    public double PoseErrorDegrees { get; init; } = 1.5;

    /// <summary>The share of images that show only noise. The STAR file gives them views from anywhere.</summary>
    public double JunkShare { get; init; }

    /// <summary>
    /// A factor on the tangent of each tilt in the STAR file. A refinement with few views errs in this way, and its map
    /// is then too shallow by the same factor.
    /// </summary>
    public double TiltFactor { get; init; } = 1;

    public int Seed { get; init; } = 1;

    private MapGrid Grid => new(BoxSize, PixelSizeAngstrom);

    /// <summary>The map that a perfect reconstruction would give, grey scale included.</summary>
    public DensityMap Truth() => new(BeadRenderer.Map(Molecule, Grid), PixelSizeAngstrom);

    /// <summary>Writes particles.star, particles.mrcs, saxs.dat and truth.mrc.</summary>
    public void Write(string directory, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        var random = new Random(Seed);
        var optics = new OpticsGroup { BoxSize = BoxSize, PixelSizeAngstrom = PixelSizeAngstrom };
        Particle[] particles = [.. Enumerable.Range(0, Particles).Select(i => Draw(i, random))];
        AtomicFile.Write(
            Path.Combine(directory, "particles.mrcs"),
            stream => WriteImages(stream, particles, optics, random, progress, cancellation));
        AtomicFile.Write(
            Path.Combine(directory, "particles.star"), stream => WriteStar(stream, particles, optics, random));
        AtomicFile.Write(Path.Combine(directory, "truth.mrc"), stream => MrcFile.Write(stream, Truth()));
        SaxsFile.Write(Path.Combine(directory, "saxs.dat"), Curve(random), "simulated, q in 1/A");
    }

    /// <summary>The pose at which each image was drawn; null for junk.</summary>
    internal Pose?[] TruePoses()
    {
        var random = new Random(Seed);
        return [.. Enumerable.Range(0, Particles).Select(i => Draw(i, random).Pose)
            .Select((pose, i) => IsJunk(i) ? (Pose?)null : pose)];
    }

    private static void ApplyCtf(ComplexPlane spectrum, in Particle particle, OpticsGroup optics)
    {
        var aberrations = new Aberrations(optics);
        var transfer = new ParticleTransfer(particle, optics, aberrations.WavelengthAngstrom);
        double width = optics.BoxSize * optics.PixelSizeAngstrom;
        Span<float> even = stackalloc float[ComplexLanes.Count];
        for (int row = 0; row < spectrum.Rows; row++)
        {
            int ky = VolumeFft.Signed(row, spectrum.Rows);
            for (int block = 0, kx = 0; block < spectrum.BlocksPerRow; block++, kx += even.Length)
            {
                for (int lane = 0; lane < even.Length; lane++)
                {
                    even[lane] = (float)(aberrations.EvenPhase((kx + lane) / width, ky / width) / Math.Tau);
                }

                Vector<float> ctf = transfer.Ctf(Vector<float>.Indices + new Vector<float>(kx), ky, new(even));
                spectrum.Row(row)[block] *= ctf / (spectrum.Rows * spectrum.Rows);
            }
        }
    }

    /// <summary>Multiples of the golden ratio spread the junk evenly over the stack and over both half sets.</summary>
    private bool IsJunk(int index) => (index + 1) * (Math.Sqrt(5) - 1) / 2 % 1 < JunkShare;

    /// <summary>The angles that a refinement might give, before their random error.</summary>
    private Pose Biased(Pose pose, int index, Random random)
    {
        (double sin, double cos) = double.SinCosPi(pose.TiltDegrees / 180.0);
        double halfTurns =
            IsJunk(index) ? double.AcosPi(2 * random.NextDouble() - 1) : double.Atan2Pi(TiltFactor * sin, cos);
        return pose with { TiltDegrees = (float)(180 * halfTurns) };
    }

    private Particle Draw(int index, Random random)
    {
        double tilt =
            double.RadiansToDegrees(Math.Acos(1 - random.NextDouble() * (1 - double.CosPi(ViewCapDegrees / 180))));
        float defocus = 8000 + 14000 * random.NextSingle();
        var pose = new Pose(
            Angle(), (float)tilt, Angle(), (float)Normal.Sample(random, 0, 3), (float)Normal.Sample(random, 0, 3));
        return new Particle(
            pose, new(defocus + 200, defocus - 200, Angle()), new(0, index), OpticsIndex: 0, HalfSet: index % 2 + 1);

        float Angle() => 360 * random.NextSingle() - 180;
    }

    private void WriteImages(
        Stream stream,
        Particle[] particles,
        OpticsGroup optics,
        Random random,
        IProgress<RunEvent>? progress,
        CancellationToken cancellation)
    {
        var stack = new MrcStackWriter(stream, BoxSize, PixelSizeAngstrom);
        var fft = new PlaneFft(BoxSize, BoxSize);
        var spectrum = new ComplexPlane(BoxSize, fft.Columns);
        float[] image = new float[BoxSize * BoxSize];
        double? sigma = null;
        foreach (Particle particle in particles)
        {
            cancellation.ThrowIfCancellationRequested();
            BeadRenderer.Project(Molecule, particle.Pose, Grid, image);
            for (int y = 0; y < BoxSize; y++)
            {
                image.AsSpan(y * BoxSize, BoxSize).CopyTo(fft.ImageRow(y));
            }

            fft.Forward(spectrum);
            ApplyCtf(spectrum, particle, optics);
            fft.Inverse(spectrum);
            for (int y = 0; y < BoxSize; y++)
            {
                fft.ImageRow(y).CopyTo(image.AsSpan(y * BoxSize));
            }

            sigma ??= MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(image) / Math.Sqrt(SignalToNoise);
            if (IsJunk(particle.Image.Index))
            {
                Array.Clear(image);
            }

            foreach (ref float pixel in image.AsSpan())
            {
                pixel += (float)Normal.Sample(random, 0, sigma.Value);
            }

            stack.Append(image);
            progress?.Report(new StageProgress("Simulating images", (particle.Image.Index + 1.0) / particles.Length));
        }

        stack.Complete();
    }

    private void WriteStar(Stream stream, Particle[] particles, OpticsGroup optics, Random random)
    {
        using var star = new StarWriter(stream);
        star.BeginTable(
            "optics", "rlnOpticsGroupName", "rlnOpticsGroup", "rlnVoltage", "rlnSphericalAberration",
            "rlnAmplitudeContrast",
            "rlnImagePixelSize", "rlnImageSize", "rlnImageDimensionality");
        star.WriteRow(
            "opticsGroup1",
            1,
            optics.VoltageKilovolts,
            optics.SphericalAberrationMillimetres,
            optics.AmplitudeContrast,
            PixelSizeAngstrom,
            BoxSize,
            2);
        star.BeginTable(
            "particles", "rlnImageName", "rlnAngleRot", "rlnAngleTilt", "rlnAnglePsi", "rlnOriginXAngst",
            "rlnOriginYAngst",
            "rlnDefocusU", "rlnDefocusV", "rlnDefocusAngle", "rlnOpticsGroup", "rlnRandomSubset");
        foreach ((Pose pose, CtfParameters ctf, ImageAddress image, _, int half) in particles)
        {
            var slip =
                new Vector3D(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            double angle = slip.Length * double.DegreesToRadians(PoseErrorDegrees) / Math.Sqrt(3);
            Pose biased = Biased(pose, image.Index, random);
            Pose refined = Pose.FromRotation(Rotation.About(slip, angle) * biased.ToRotation());
            star.WriteRow(
                $"{image.Index + 1:D6}@particles.mrcs",
                refined.RotDegrees,
                refined.TiltDegrees,
                refined.PsiDegrees,
                pose.ShiftXAngstrom,
                pose.ShiftYAngstrom, ctf.DefocusUAngstrom, ctf.DefocusVAngstrom, ctf.DefocusAngleDegrees, 1, half);
        }
    }

    /// <summary>Debye's sum over the beads' distances, with noise like a synchrotron's.</summary>
    private SaxsCurve Curve(Random random)
    {
        const double binAngstrom = 0.1;
        var pairs = new Dictionary<(int Bin, double Variance), double>();
        foreach (Gaussian a in Molecule.Parts)
        {
            foreach (Gaussian b in Molecule.Parts)
            {
                (int, double) key = (
                    (int)Math.Round((a.Centre - b.Centre).Length / binAngstrom),
                    a.Sigma.X * a.Sigma.X + b.Sigma.X * b.Sigma.X);
                pairs[key] = pairs.GetValueOrDefault(key) + a.Mass * b.Mass;
            }
        }

        double scale = 100 / pairs.Values.Sum();
        return new SaxsCurve(Generate.LinearSpacedMap(400, 0.008, 0.35, q =>
        {
            double exact = scale * pairs.Sum(pair => pair.Value
                * Trig.Sinc(q * pair.Key.Bin * binAngstrom / Math.PI) * Math.Exp(-q * q * pair.Key.Variance / 2));
            double error = 0.003 * Math.Sqrt((exact + 3) / q);
            return new SaxsPoint(q, Normal.Sample(random, exact, error), error);
        }));
    }
}
