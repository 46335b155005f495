mod frames;
mod rules;
mod saves;
