<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
    <listOfCompartments>
      <compartment id="fishery" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x" name="x" compartment="fishery" initialAmount="0.1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="y" name="y" compartment="fishery" initialAmount="0.1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="z" name="z" compartment="fishery" initialAmount="0.1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="E" name="E" value="95" units="dimensionless" constant="true"/>
      <parameter id="alpha" name="alpha" value="0.3" units="dimensionless" constant="true"/>
      <parameter id="gamma" name="gamma" value="3" units="dimensionless" constant="true"/>
      <parameter id="m" name="m" value="1" units="dimensionless" constant="true"/>
      <parameter id="n" name="n" value="1" units="dimensionless" constant="true"/>
      <parameter id="q" name="q" value="0.0025" units="dimensionless" constant="true"/>
      <parameter id="r" name="r" value="0.3" units="dimensionless" constant="true"/>
      <parameter id="s" name="s" value="0.1" units="dimensionless" constant="true"/>
      <parameter id="sigma" name="sigma" value="0.2" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="rate_of_x" reversible="true">
        <listOfProducts>
          <speciesReference species="x" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="y"/>
          <modifierSpeciesReference species="z"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <plus/>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> m </ci>
                  <ci> x </ci>
                  <ci> z </ci>
                </apply>
              </apply>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> r </ci>
                  <ci> x </ci>
                  <apply>
                    <plus/>
                    <apply>
                      <minus/>
                      <apply>
                        <minus/>
                        <ci> x </ci>
                      </apply>
                      <ci> y </ci>
                    </apply>
                    <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> sigma </ci>
                  <apply>
                    <plus/>
                    <apply>
                      <minus/>
                      <apply>
                        <divide/>
                        <ci> y </ci>
                        <apply>
                          <minus/>
                          <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                          <ci> alpha </ci>
                        </apply>
                      </apply>
                    </apply>
                    <apply>
                      <divide/>
                      <ci> x </ci>
                      <ci> alpha </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_y" reversible="true">
        <listOfProducts>
          <speciesReference species="y" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x"/>
          <modifierSpeciesReference species="z"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <plus/>
              <apply>
                <minus/>
                <apply>
                  <minus/>
                  <apply>
                    <times/>
                    <ci> E </ci>
                    <ci> q </ci>
                    <ci> y </ci>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> n </ci>
                  <ci> y </ci>
                  <ci> z </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <ci> r </ci>
                <ci> y </ci>
                <apply>
                  <plus/>
                  <apply>
                    <minus/>
                    <apply>
                      <minus/>
                      <ci> x </ci>
                    </apply>
                    <ci> y </ci>
                  </apply>
                  <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                </apply>
              </apply>
              <apply>
                <times/>
                <ci> sigma </ci>
                <apply>
                  <plus/>
                  <apply>
                    <minus/>
                    <apply>
                      <divide/>
                      <ci> y </ci>
                      <apply>
                        <minus/>
                        <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                        <ci> alpha </ci>
                      </apply>
                    </apply>
                  </apply>
                  <apply>
                    <divide/>
                    <ci> x </ci>
                    <ci> alpha </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_z" reversible="true">
        <listOfProducts>
          <speciesReference species="z" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x"/>
          <modifierSpeciesReference species="y"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <times/>
              <ci> s </ci>
              <ci> z </ci>
              <apply>
                <plus/>
                <apply>
                  <minus/>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <ci> gamma </ci>
                      <ci> z </ci>
                    </apply>
                    <apply>
                      <plus/>
                      <ci> x </ci>
                      <ci> y </ci>
                    </apply>
                  </apply>
                </apply>
                <cn sbml:units="dimensionless" type="integer"> 1 </cn>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
