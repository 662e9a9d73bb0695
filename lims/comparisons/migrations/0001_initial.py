import django.db.models.deletion
import django.utils.timezone
import lims.core.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('catalogue', '0001_initial'),
        ('samples', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Comparison',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('analyte', models.CharField(max_length=100, verbose_name='analyte')),
                ('first_lab', models.CharField(blank=True, max_length=200, verbose_name='first laboratory')),
                ('first_mean', lims.core.fields.ExactDecimalField(validators=[lims.core.fields.not_negative], verbose_name='first result')),
                ('first_n', models.PositiveIntegerField(verbose_name='its determinations')),
                ('second_lab', models.CharField(blank=True, max_length=200, verbose_name='second laboratory')),
                ('second_mean', lims.core.fields.ExactDecimalField(validators=[lims.core.fields.not_negative], verbose_name='second result')),
                ('second_n', models.PositiveIntegerField(verbose_name='its determinations')),
                ('agree', models.BooleanField(editable=False, verbose_name='agree')),
                ('difference', lims.core.fields.ExactDecimalField(editable=False, verbose_name='difference')),
                ('limit', lims.core.fields.ExactDecimalField(editable=False, verbose_name='limit')),
                ('limit_iso', lims.core.fields.ExactDecimalField(editable=False, null=True, verbose_name='limit by ISO 5725-6')),
                ('final', lims.core.fields.ExactDecimalField(editable=False, null=True, verbose_name='final result')),
                ('error', lims.core.fields.ExactDecimalField(editable=False, null=True, verbose_name='error')),
                ('text', lims.core.fields.SentenceField(blank=True, editable=False, null=True)),
                ('warning', lims.core.fields.SentenceField(blank=True, editable=False, null=True)),
                ('steps', models.JSONField(editable=False)),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='made')),
                ('made_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='by')),
                ('method', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='catalogue.methodversion', verbose_name='method')),
                ('sample', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='comparisons', to='samples.sample', verbose_name='sample')),
            ],
            options={
                'verbose_name': 'comparison between labs',
                'verbose_name_plural': 'comparisons between labs',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='SampleComparison',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('lab', models.CharField(max_length=200, verbose_name='other laboratory')),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='made')),
                ('analysis', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lab_comparisons', to='samples.analysis')),
                ('evaluation', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='samples.evaluation', verbose_name='results')),
                ('made_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='by')),
            ],
            options={
                'verbose_name': 'comparison of a sample',
                'verbose_name_plural': 'comparisons of samples',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='ComparedLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('analyte', models.CharField(max_length=100, verbose_name='analyte')),
                ('known', models.BooleanField(default=True)),
                ('ours', lims.core.fields.SentenceField(blank=True, editable=False, null=True, verbose_name='our result')),
                ('theirs', lims.core.fields.SentenceField(blank=True, editable=False, null=True, verbose_name='their result')),
                ('remark', lims.core.fields.SentenceField(blank=True, editable=False, null=True)),
                ('comparison', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='comparisons.comparison')),
                ('whole', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='comparisons.samplecomparison')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
    ]
