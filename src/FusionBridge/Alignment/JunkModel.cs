using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>
/// Tells junk from particles by a mixture that is fitted to the data. A particle matches the reference at about the
/// mean contrast, and has a view as particles do. Junk matches weakly or not at all, and has any view. So a rare view
/// alone condemns no image, and where there is no junk its fitted share vanishes.
/// </summary>
/// <param name="Mean">Of the particles' contrast.</param>
/// <param name="Variance">Of the particles' contrast.</param>
/// <param name="EmptyShare">Of images that show nothing.</param>
/// <param name="WrongShare">Of images that show something else, or the particle in another pose.</param>
internal readonly record struct JunkModel(double Mean, double Variance, double EmptyShare, double WrongShare)
{
    private const int Iterations = 30;

    /// <summary>In log likelihood: what junk must explain before any is believed in.</summary>
    private const double LeastGain = 4;

    /// <summary>Any blob of the right size matches the coarsest rings, and so has some contrast.</summary>
    private const double WrongContrast = 0.35, WrongVariance = 0.2 * 0.2;

    private const double EmptyVariance = 0.05 * 0.05;

    /// <summary>The rings' gains make the mean of all images 1, and junk lies below it.</summary>
    private const double LeastMean = 0.9;

    /// <summary>A rare view meets the inferred part of the reference, which predicts it less well.</summary>
    private const double RareViewLoss = 0.2, RareViewVariance = 0.12 * 0.12, RareDensity = 0.5;

    /// <summary>By expectation and maximisation.</summary>
    public static JunkModel Fit(ContrastEvidence[] images, Workers workers)
    {
        var model = new JunkModel(1, 0.02, 0.02, 0.02);
        var classes = new (double, double, double)[images.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            workers.InRuns(images.Length, i => classes[i] = model.Probabilities(images[i]));
            double empty = 0, wrong = 0, weights = 0, sum = 0, squaredWeights = 0, excess = 0;
            foreach ((int i, ContrastEvidence image) in images.Index())
            {
                (double isParticle, double isEmpty, double isWrong) = classes[i];
                double weight = 1 / (model.Variance + image.Variance), common = isParticle * (1 - Rarity(image));
                (empty, wrong) = (empty + isEmpty, wrong + isWrong);
                (weights, sum) = (weights + common * weight, sum + common * weight * image.Contrast);
                squaredWeights += common * weight * weight;
                excess += common * weight * weight * (Math.Pow(image.Contrast - model.Mean, 2) - image.Variance);
            }

            model = new(
                Math.Max(sum / weights, LeastMean),
                Math.Max(excess / squaredWeights, 0),
                empty / images.Length,
                wrong / images.Length);
        }

        var none = model with { EmptyShare = 0, WrongShare = 0 };
        return images.Sum(image => model.LogLikelihood(image) - none.LogLikelihood(image)) > LeastGain ? model : none;
    }

    public double Share => EmptyShare + WrongShare;

    public bool IsJunk(ContrastEvidence image) => Share > 0 && Probabilities(image).Particle < 0.5;

    /// <summary>Whether the contrast is no more than two deviations below the particles' mean.</summary>
    public bool IsTypical(ContrastEvidence image) => image.Contrast > Mean - 2 * Math.Sqrt(Variance + image.Variance);

    private static double Rarity(ContrastEvidence image) => RareDensity / (RareDensity + image.ViewDensity);

    private double LogLikelihood(ContrastEvidence image)
    {
        (double particle, double empty, double wrong) = Densities(image);
        return Math.Log(particle + empty + wrong);
    }

    private (double Particle, double Empty, double Wrong) Probabilities(ContrastEvidence image)
    {
        (double particle, double empty, double wrong) = Densities(image);
        double total = particle + empty + wrong;
        return (particle / total, empty / total, wrong / total);
    }

    private (double Particle, double Empty, double Wrong) Densities(ContrastEvidence image)
    {
        // A contrast far outside all classes belongs to the nearest.
        double rarity = Rarity(image), contrast = Math.Clamp(image.Contrast, -0.2 * Mean, 1.5 * Mean);
        return (
            (1 - Share) * image.ViewDensity
                * Normal(Mean * (1 - RareViewLoss * rarity), Variance + RareViewVariance * rarity),
            EmptyShare * Normal(0, EmptyVariance),
            WrongShare * Normal(WrongContrast * Mean, WrongVariance));

        double Normal(double mean, double variance)
        {
            variance += image.Variance;
            return Math.Exp(-Math.Min(Math.Pow(contrast - mean, 2) / (2 * variance), 200)) / Math.Sqrt(variance);
        }
    }
}

/// <summary>An image's least-squares contrast, that figure's variance, and how common its view is.</summary>
internal readonly record struct ContrastEvidence(double Contrast, double Variance, double ViewDensity)
{
    public static ContrastEvidence Of(in ImageFit fit, double noiseFactor, double viewDensity)
    {
        SmallMatrix equations = fit.Equations;
        double precision = Math.Max(equations[Unknown.Contrast, Unknown.Contrast], 1e-9);
        return new(1 + equations[Unknown.Contrast, Unknown.Residual] / precision, noiseFactor / precision, viewDensity);
    }
}
